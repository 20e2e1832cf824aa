package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Launcher;

/** The launcher and the packaged jar, as separate processes. */
@Timeout(300)
class LauncherIT {
    @TempDir
    private Path folder;

    private Launcher launcher;

    @BeforeEach
    void prepare() {
        launcher = new Launcher(folder);
    }

    @AfterEach
    void stopAll() {
        launcher.close();
    }

    @Test
    void theVersionSaysWhichKernelsRun() throws Exception {
        assertThat(launcher.run("", "--version").out()).contains("kernels: vector");
        assertThat(launcher.run("-XX:TieredStopAtLevel=1", "--version").out())
                .contains("kernels: plain", "compiler is off");
    }

    @Test
    @Tag("slow")
    void decodeGivesTheSameBytesOnOneCoreAndOnSeveral() throws Exception {
        Outcome.of("simulate", "load-200", "--seconds", 10, "-o", folder.resolve("busy"))
                .lines();

        Outcome one =
                launcher.run("-XX:ActiveProcessorCount=1", "decode", "busy.wav", "--users", "all", "--format", "jsonl");
        Outcome four =
                launcher.run("-XX:ActiveProcessorCount=4", "decode", "busy.wav", "--users", "all", "--format", "jsonl");

        assertThat(one.lines()).hasSizeGreaterThan(150);
        assertThat(four).isEqualTo(one);
    }

    @ParameterizedTest
    @ValueSource(strings = {"long.raw", "-"})
    @Tag("slow")
    void decodeEndsItsGeoJsonWhenItIsStopped(String input) throws Exception {
        Files.writeString(folder.resolve("site.yaml"), """
                site:
                  origin: {latitude: 60, longitude: 5}
                  depth-m: 20
                  hydrophones:
                    - {name: a, east-m: 0, north-m: 0, depth-m: 5}
                    - {name: b, east-m: 90, north-m: 0, depth-m: 5}
                    - {name: c, east-m: 0, north-m: 90, depth-m: 5}
                nodes: [{user: 1, name: cod}]
                """);
        try (RandomAccessFile sparse =
                new RandomAccessFile(folder.resolve("long.raw").toFile(), "rw")) {
            sparse.setLength(1L << 33);
        }
        // Its warning shows that decode is at work.
        Files.writeString(
                folder.resolve("clocks.csv"),
                "hydrophone,own_time,true_time\nb,2026-03-01 12:00:00,2026-03-01 12:00:01");
        String command = "decode " + input + " --sample-rate 192k --encoding s16le --start 2026-03-01T12:00:00Z "
                + "--config site.yaml --clocks clocks.csv --positions --format geojson";
        Process decode = launcher.start("map", "", (Object[]) command.split(" "));
        if (input.equals("-")) {
            decode.getOutputStream().write(new byte[1 << 20]);
        }
        launcher.await(decode, "map.err", "has no row for");

        // The process's own destroy would also end its input.
        decode.toHandle().destroy();

        assertThat(decode.waitFor()).isEqualTo(128 + 15);
        assertThat(folder.resolve("map.out")).hasContent("{\"type\":\"FeatureCollection\",\"features\":[]}");
        assertThat(folder.resolve("map.err")).content().doesNotContain("lost");
    }

    @Test
    @Tag("slow")
    void aRecordingFarLargerThanTheHeapStreams() throws Exception {
        Outcome.of("transmit", "-o", folder.resolve("long.wav"), "--gap", 60, "a", "b", "c", "d", "e")
                .lines();
        assertThat(Files.size(folder.resolve("long.wav"))).isGreaterThan(128L << 20);
        assertThat(launcher.run("-Xmx32m", "decode", "long.wav", "--users", 1).lines())
                .hasSize(1 + 5);
        assertThat(launcher.run("-Xmx72m -XX:ActiveProcessorCount=64", "decode", "long.wav")
                        .lines())
                .hasSize(1 + 5);
    }
}
