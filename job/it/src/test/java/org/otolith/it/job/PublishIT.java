package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.it.traffic.Network;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.RecordCodec;

/** {@code publish} takes pipes and divided recordings to the job, and outlasts a broker that is away. */
@Timeout(300)
@Tag("slow")
class PublishIT {
    @TempDir
    private Path folder;

    private Processes processes;

    @BeforeEach
    void open() {
        processes = new Processes(folder);
    }

    @AfterEach
    void close() {
        processes.close();
    }

    private static List<JsonNode> packetsOnKafka(String broker, Path dataDir, Object... more) {
        Outcome.of(Stream.concat(
                                Stream.of("run", "--bounded", "--users", "1-4", broker, "--data-dir", dataDir),
                                Stream.of(more))
                        .toArray())
                .lines();
        return Lake.packets(Outcome.of(Stream.concat(
                                Stream.of("tail", broker, "--from-beginning", "--exit-at-end", "--format", "jsonl"),
                                Stream.of(more))
                        .toArray())
                .lines());
    }

    private Processes.Child broker(int port) throws Exception {
        return processes.otolith("broker", "--kafka-port", port).await("Running");
    }

    @Test
    void pipesCutFilesAndAnotherProfileGoThroughTheJob() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker(port);
        String broker = "--bootstrap-servers=" + KafkaAccess.loopback(port);
        List<Path> cut = Lake.writeCut(folder.resolve("card"), 1);
        Lake.write(folder.resolve("lake.wav"), 0, 12);
        processes.shell(
                "", "cat lake.wav | $OTOLITH publish - --hydrophone wav --start 2026-03-01T12:00:00Z " + broker);
        processes.shell(
                "",
                "tail -c +45 lake.wav | $OTOLITH publish - --hydrophone raw --encoding s16le "
                        + "--sample-rate 192000 --start now --baseband " + broker);
        processes.shell(
                "",
                "cat lake.wav | $OTOLITH publish - --hydrophone wav --start 2026-03-01T12:00:00Z --block-ms 30 "
                        + broker);
        Outcome.of("publish", folder.resolve("card"), broker).lines();
        Outcome.of("publish", folder.resolve("card"), broker).lines();
        Outcome.of("publish", folder.resolve("card"), broker, "--baseband", "--hydrophone", "joined")
                .lines();
        Map<String, List<JsonNode>> packets = packetsOnKafka(broker, folder.resolve("job")).stream()
                .collect(Collectors.groupingBy(
                        packet -> packet.path("hydrophone").asText()));
        assertThat(packets)
                .containsOnlyKeys("wav", "raw", "5678", "joined")
                .allSatisfy((name, heard) ->
                        assertThat(Lake.field(heard, "payload")).containsExactlyInAnyOrderElementsOf(Lake.PAYLOADS));
        assertThat(packets.get("5678")).containsExactlyInAnyOrderElementsOf(Lake.decode(cut.toArray()));
        assertThat(Lake.field(packets.get("raw"), "time")).doesNotContain("null");

        Lake.writeProfile(folder.resolve("slow.yaml"));
        Path config = Files.writeString(folder.resolve("otolith.yaml"), "profile: slow.yaml\ntopic-prefix: slow\n");
        Path slow = folder.resolve("slow.wav");
        Outcome.of("transmit", "--config", config, "--user", 2, "--sample-rate", 48_000, "-o", slow, "--hex", "c0ffee")
                .lines();
        Outcome.of("publish", slow, "--config", config, broker).lines();
        Outcome.of("publish", slow, "--config", config, broker, "--baseband", "--hydrophone", "far")
                .lines();
        assertThat(Lake.field(packetsOnKafka(broker, folder.resolve("slow-job"), "--config", config), "payload"))
                .hasSize(2)
                .allMatch(payload -> payload.startsWith("c0ffee"));
    }

    @Test
    void aLiveInputOutlastsABrokerThatIsAwayForAMinute() throws Exception {
        int port = EmbeddedBroker.freePort();
        Processes.Child first = broker(port);
        String broker = "--bootstrap-servers=" + KafkaAccess.loopback(port);
        Processes.Child publish =
                processes.otolith("publish", "-", "--encoding", "s16le", "--sample-rate", Lake.RATE_HZ, broker);
        byte[] lake = SampleEncoding.toInt16(Lake.SAMPLES).array();
        KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
        try (OutputStream pipe = publish.process().getOutputStream()) {
            pipe.write(lake);
            pipe.flush();
            while (Network.read(kafka, Topic.SAMPLES, RecordCodec.SAMPLES).size() < 100) {
                Thread.sleep(200);
            }
            first.kill();
            // More than the producer's own buffer holds. If the pipe were not read, this would never return.
            for (int i = 0; i < 10; i++) {
                pipe.write(lake);
                Thread.sleep(6000);
            }
            broker(port);
        }
        assertThat(publish.succeeds())
                .contains("does not answer", "Published 132.0 s")
                .doesNotContain("losing");
        assertThat(packetsOnKafka(broker, folder.resolve("job"))).hasSize(11 * Lake.PAYLOADS.size());
    }
}
