package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.it.traffic.Network;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.option.Parsing;
import org.otolith.pipeline.option.RunOptions;
import org.otolith.recording.format.WavWriter;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;
import org.otolith.schemas.SampleBlock;

/** Copies and parts in a job that is killed while they wait, against {@code decode --readings}. */
@Tag("slow")
@Timeout(240)
class MessageJobIT {
    private static final String CONFIG = """
            users: 1
            checkpoint-interval: 500ms
            layouts:
              count: [{name: n, type: uint8}]
              profile: [{name: speed, type: int16, count: 60}]
            nodes:
              - {user: 1, name: close-copies, layout: count, copies-within: 1500ms}
              - {user: 2, name: far-copies, layout: count, copies-within: 1min, sealed: false}
              - {user: 3, name: profiler, layout: profile, parts: true}
            node-keys: keys.yaml
            """;
    private static final List<String> HYDROPHONES = List.of("pier", "buoy");
    private static final int RATE_HZ = 96_000;
    private static final int SECONDS = 40;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private record Sending(int user, double atS, Payload frame) {}

    /** The far copies and the first record lie on both sides of the middle. The second record lacks a part. */
    private static List<Sending> sendings(NodeSet nodes) {
        List<Sending> sendings = new ArrayList<>();
        for (int n = 0; n < 9; n++) {
            for (double waitS : new double[] {0, 0.45, 1.2}) {
                Payload frame = nodes.of(1).orElseThrow().frame(new byte[] {(byte) n}, n, Profile.DEFAULT);
                sendings.add(new Sending(1, 1 + 4 * n + waitS, frame));
            }
        }
        for (double atS : new double[] {2.5, 6.5, 30.5}) {
            sendings.add(new Sending(2, atS, nodes.of(2).orElseThrow().frame(new byte[] {42}, 0, Profile.DEFAULT)));
        }
        byte[] record = Payload.random(new Random(1), 120).bytes();
        Node profiler = nodes.of(3).orElseThrow();
        List<Payload> first = profiler.parts(record, 0, 3, 0, Profile.DEFAULT);
        List<Payload> second = profiler.parts(record, 1, 3, 13, Profile.DEFAULT);
        IntStream.range(2, 13).forEach(i -> sendings.add(new Sending(3, 2 * i + 0.7, first.get(i))));
        IntStream.range(4, 13).forEach(i -> sendings.add(new Sending(3, 25.7 + i, second.get(i))));
        return sendings;
    }

    /** Each hydrophone loses another third of the packets. */
    private Path writeCards(List<Sending> sendings) throws IOException {
        Path cards = Files.createDirectory(folder.resolve("cards"));
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, RATE_HZ);
        Random noise = new Random(1);
        for (int h = 0; h < HYDROPHONES.size(); h++) {
            float[] samples = new float[SECONDS * RATE_HZ];
            for (int i = 0; i < samples.length; i++) {
                samples[i] = 0.02f * (float) noise.nextGaussian();
            }
            for (int s = 0; s < sendings.size(); s++) {
                float[] packet = transmitter.passband(sendings.get(s).user, sendings.get(s).frame);
                int first = (int) ((sendings.get(s).atS + 0.03 * h) * RATE_HZ);
                for (int i = 0; s % 3 != h + 1 && i < packet.length; i++) {
                    samples[first + i] += 0.05f * packet[i];
                }
            }
            try (WavWriter wav =
                    new WavWriter(cards.resolve(HYDROPHONES.get(h) + "_20260301T120000Z.wav"), RATE_HZ, 1)) {
                wav.write(List.of(samples));
            }
        }
        return cards;
    }

    private static List<String> identities(List<JsonNode> readings) {
        return readings.stream()
                .map(reading -> Stream.of("id", "node", "time", "counter", "data", "values")
                        .map(field -> reading.path(field).toString())
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    @Test
    void eachOfDecodesReadingsComesOnceAcrossAKill() throws Exception {
        Path config = Files.writeString(folder.resolve("otolith.yaml"), CONFIG);
        assertThat(Outcome.of("keys", "--config", config).err()).contains("new key for close-copies, profiler.");
        RunOptions options = new RunOptions();
        Parsing.parser(options).parseArgs("--config", config.toString());
        Path cards = writeCards(sendings(options.job().stream().nodes()));
        Outcome decoded = Outcome.of("decode", cards, "--config", config, "--readings", "--format", "jsonl");
        List<JsonNode> expected = Lake.packets(decoded.lines());
        assertThat(expected).hasSize(9 + 1 + 1);
        assertThat(decoded.err()).contains("0 replayed", "Node profiler: 1 message is incomplete");

        int port = EmbeddedBroker.freePort();
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (EmbeddedBroker broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
                Processes processes = new Processes(folder)) {
            List<SampleBlock> blocks = Network.blocksOf(kafka, cards);
            Processes.Child job = processes
                    .job(kafka, 2, "--config", config, "--idle-flush", "120s")
                    .await("Running");
            Network.publish(kafka, blocks.subList(0, blocks.size() / 2));
            while (Network.read(kafka, Topic.READINGS, RecordCodec.READINGS).size() < 3) {
                Thread.sleep(200);
            }
            job.kill();
            Network.publish(kafka, blocks.subList(blocks.size() / 2, blocks.size()));
            processes.job(kafka, 2, "--config", config, "--bounded").succeeds();

            List<JsonNode> readings = Lake.packets(Network.read(kafka, Topic.READINGS, RecordCodec.READINGS).stream()
                    .map(RecordJson::write)
                    .toList());
            assertThat(identities(readings)).containsExactlyInAnyOrderElementsOf(identities(expected));
            assertThat(Network.read(kafka, Topic.NODES, RecordCodec.NODES))
                    .filteredOn(status -> status.getUser() == 3)
                    .last()
                    .returns(Map.of("forged", 0L, "replayed", 0L, "incomplete", 1L), NodeStatus::getRefused);
            assertThat(folder.resolve("job/run.log")).content().contains("Node profiler: 1 message is incomplete");
        }
    }
}
