package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.recording.format.WavWriter;

/** The job with nodes, on a backlog of two recorders' cards. */
@Timeout(240)
@Tag("slow")
class NodeJobIT {
    private static final String CONFIG = """
            users: 1
            parallelism: 2
            partitions: 3
            layouts:
              count: [{name: n, type: uint16}]
            nodes:
              - {user: 1, name: healthy, layout: count, expect-every: 2s}
              - {user: 2, name: pausing, layout: count, expect-every: 2s}
              - {user: 3, name: faint, layout: count}
              - {user: 30, name: lost}
            node-keys: keys.yaml
            arrays:
              bay: {hydrophones: [pier, buoy, mole]}
            """;
    private static final int RATE_HZ = 96_000;
    private static final int SECONDS = 40;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private String address;

    private List<JsonNode> tail(String topic) {
        return Lake.packets(kafka("tail", "--topic", topic, "--from-beginning", "--exit-at-end", "--format", "jsonl")
                .lines());
    }

    private Outcome kafka(Object... args) {
        return Outcome.of(Stream.concat(Stream.of(args), Stream.of("--bootstrap-servers", address))
                .toArray());
    }

    /** Each node sends every 2 s, save the second from 10 to 30 s. Only the array can decode the third. */
    private Path writeCards(NodeSet nodes) throws IOException {
        Path cards = Files.createDirectory(folder.resolve("cards"));
        Random random = new Random(1);
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, RATE_HZ);
        List<String> hydrophones = List.of("pier", "buoy", "mole");
        for (int h = 0; h < hydrophones.size(); h++) {
            float[] samples = new float[SECONDS * RATE_HZ];
            for (int i = 0; i < samples.length; i++) {
                samples[i] = 0.05f * (float) random.nextGaussian();
            }
            for (int atS = 0; atS < SECONDS; atS += 2) {
                for (int user = 1; user <= 3; user++) {
                    Node node = nodes.of(user).orElseThrow();
                    byte[] data = node.layouts().write(Map.of("n", BigDecimal.valueOf(user == 1 ? 5 : atS)));
                    float[] packet = transmitter.passband(user, node.frame(data, atS / 2, Profile.DEFAULT));
                    float gain = user == 3 ? 0.0115f : user == 2 && atS >= 10 && atS < 30 ? 0 : 0.08f;
                    int first = (int) ((atS + 0.4 * user + 0.02 * h) * RATE_HZ);
                    for (int i = 0; i < packet.length; i++) {
                        samples[first + i] += gain * packet[i];
                    }
                }
            }
            try (WavWriter wav =
                    new WavWriter(cards.resolve(hydrophones.get(h) + "_20260301T120030Z.wav"), RATE_HZ, 1)) {
                wav.write(List.of(samples));
            }
        }
        return cards;
    }

    private static List<String> statesOf(String node, List<JsonNode> statuses) {
        List<String> states = Lake.field(
                statuses.stream()
                        .filter(status -> status.path("node").asText().equals(node))
                        .toList(),
                "state");
        return IntStream.range(0, states.size())
                .filter(i -> i == 0 || !states.get(i).equals(states.get(i - 1)))
                .mapToObj(states::get)
                .toList();
    }

    @Test
    void aBacklogGivesTheReadingsOfDecodeAndCallsOnlyTheNodeThatPausedSilent() throws Exception {
        Path config = Files.writeString(folder.resolve("otolith.yaml"), CONFIG);
        Files.writeString(folder.resolve("keys.yaml"), "2: %s%n3: %s%n".formatted("a7".repeat(16), "5c".repeat(16)));
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--config", config.toString());
        Path cards = writeCards(options.job().stream().nodes());
        int port = EmbeddedBroker.freePort();
        address = KafkaAccess.loopback(port);
        try (EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
                Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", address))) {
            kafka("publish", cards, "--config", config).lines();
            kafka("run", "--bounded", "--from-end", "--data-dir", folder.resolve("plain"))
                    .lines();
            assertThat(kafka("tail", "--topic", "readings", "--exit-at-end").err())
                    .contains("no otolith.readings so far");
            assertThat(admin.listTopics().names().get())
                    .as("the topics with no nodes")
                    .hasSize(Topic.STANDARD.size());

            kafka("run", "--bounded", "--config", config, "--data-dir", folder.resolve("job"))
                    .lines();
            List<JsonNode> readings = tail("readings");
            assertThat(readings)
                    .containsExactlyInAnyOrderElementsOf(Lake.packets(
                            Outcome.of("decode", cards, "--config", config, "--readings", "--format", "jsonl")
                                    .lines()));
            assertThat(Lake.field(readings, "id")).doesNotHaveDuplicates();
            List<String> senders = Lake.field(readings, "node");
            assertThat(Collections.frequency(senders, "healthy")).isEqualTo(20);
            assertThat(Collections.frequency(senders, "pausing")).isEqualTo(10);
            assertThat(Collections.frequency(senders, "faint"))
                    .isGreaterThan(15)
                    .isGreaterThan(Collections.frequency(Lake.field(tail("packets"), "user"), "3"));

            List<JsonNode> statuses = tail("nodes");
            assertThat(statesOf("healthy", statuses)).containsExactly("heard");
            assertThat(statesOf("pausing", statuses)).containsExactly("heard", "silent", "heard");
            assertThat(statesOf("lost", statuses)).containsExactly("never");
            assertThat(kafka("tail", "--topic", "nodes", "--from-beginning", "--exit-at-end")
                            .lines())
                    .anyMatch(line -> line.matches("pausing +2 heard +2026-03-01T12:01:08.8\\d+Z +10 +10 +0 +0 .*"));
        }
    }
}
