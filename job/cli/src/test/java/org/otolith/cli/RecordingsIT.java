package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.RecordCodec;

/** Recordings that other programs wrote, large ones, and pipes. */
@Timeout(300)
@org.junit.jupiter.api.Tag("slow")
class RecordingsIT {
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

    private String shell(String javaOptions, String command) throws Exception {
        return processes
                .start(
                        Map.of(
                                "OTOLITH_NO_BUILD",
                                "1",
                                "OTOLITH_JAVA_OPTS",
                                javaOptions,
                                "OTOLITH",
                                Processes.ROOT.resolve("otolith").toString()),
                        "bash",
                        "-c",
                        command)
                .succeeds();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-b 8 out.wav gain 15",
                "-e mu-law out.wav gain 15",
                "-e a-law out.wav gain 15",
                "-b 24 out.wav",
                "-b 32 out.wav",
                "-e float -b 32 out.wav",
                "-e float -b 64 out.wav",
                "-B -b 24 out.wav",
                "-b 24 out.flac",
                "out.wav && flac -s out.wav && rm out.wav",
                "out.flac && flac -s -d --force-rf64-format out.flac && rm out.flac",
                "-r 88200 out.wav",
                "-r 96000 out.wav",
                "-r 128000 out.wav",
                "-r 250000 out.wav",
                "-r 256000 out.wav",
                "-r 384000 out.wav",
                "-r 500000 out.wav",
                "-r 512000 out.wav",
                "-r 576000 out.flac"
            })
    void whatSoxAndFlacWriteGivesThePacketsOfTheOriginal(String conversion) throws Exception {
        Processes.needs("sox and flac", "bash", "-c", "sox --version && flac --version");
        Lake.write(folder.resolve("lake.wav"), 0, 12);
        shell("", "mkdir made && cd made && sox -R ../lake.wav " + conversion);
        assertThat(Lake.field(Lake.decode(folder.resolve("made")), "payload"))
                .containsExactlyInAnyOrderElementsOf(Lake.PAYLOADS);
    }

    @Test
    void aWavOver4GbDecodesUnderASmallHeap() throws Exception {
        Path file = folder.resolve("long.wav");
        Outcome.of("transmit", "--sample-rate", 576_000, "-o", file, "twice").lines();
        byte[] first = Files.readAllBytes(file);
        // The file is sparse, and its header is that of a recorder that never updated it.
        try (FileChannel out = FileChannel.open(file, StandardOpenOption.WRITE)) {
            out.write(ByteBuffer.wrap(first, 44, first.length - 44), 44 + 2 * 576_000 * 3800L);
        }
        assertThat(Files.size(file)).isGreaterThan(1L << 32);
        assertThat(shell("-Xmx256m", "$OTOLITH decode long.wav --users 1"))
                .contains("real end", " 0.5008 ", " 3800.5008 ", "Packets: 2 in 3801.1 s");
    }

    @Test
    void aThousandFilesDecodeUnderASmallHeapWithProgressOnATerminal() throws Exception {
        Path one = folder.resolve("one.wav");
        Outcome.of("transmit", "--sample-rate", 96_000, "-o", one, "again").lines();
        Path card = Files.createDirectory(folder.resolve("card"));
        for (int i = 0; i < 1000; i++) {
            Files.copy(one, card.resolve("%s.260301%02d%02d00.wav".formatted(7000 + i % 2, i / 60, i % 60)));
        }
        String said = shell("-Xmx256m", "ulimit -n 300; $OTOLITH decode card --users 1 > packets.txt");
        assertThat(said).contains("Packets: 1000 in").contains("1000 files").doesNotContain("left");
        Processes.needs("script", "script", "--version");
        assertThat(shell("", "script -qec '$OTOLITH decode card --users 1 > packets.txt; sleep 1' /dev/null"))
                .containsPattern("\\d+ % of 0:18:2\\d, about 0:\\d\\d:\\d\\d left");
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
        shell("", "cat lake.wav | $OTOLITH publish - --hydrophone wav --start 2026-03-01T12:00:00Z " + broker);
        shell(
                "",
                "tail -c +45 lake.wav | $OTOLITH publish - --hydrophone raw --encoding s16le "
                        + "--sample-rate 192000 --start now --baseband " + broker);
        shell(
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
