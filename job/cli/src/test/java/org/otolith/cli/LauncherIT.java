package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.pipeline.kafka.KafkaAccess;

/** The launcher and the packaged jar, as separate processes. */
@Timeout(300)
class LauncherIT {
    private static final Path LAUNCHER = Path.of("../../otolith").toAbsolutePath();

    @TempDir
    private Path folder;

    private final List<Process> started = new ArrayList<>();

    @AfterEach
    void stopAll() {
        started.forEach(Process::destroyForcibly);
    }

    private Process start(String name, String javaOptions, Object... args) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(LAUNCHER), Arrays.stream(args))
                        .map(String::valueOf)
                        .toList())
                .directory(folder.toFile())
                .redirectOutput(folder.resolve(name + ".out").toFile())
                .redirectError(folder.resolve(name + ".err").toFile());
        builder.environment().put("OTOLITH_JAVA_OPTS", javaOptions);
        builder.environment().put("OTOLITH_NO_BUILD", "1");
        started.add(builder.start());
        return started.get(started.size() - 1);
    }

    private Outcome run(String javaOptions, Object... args) throws Exception {
        int status = start("last", javaOptions, args).waitFor();
        return new Outcome(
                status, Files.readString(folder.resolve("last.out")), Files.readString(folder.resolve("last.err")));
    }

    private void await(Process process, String file, String text) throws Exception {
        while (!Files.readString(folder.resolve(file)).contains(text)) {
            assertThat(process.isAlive())
                    .as(Files.readString(folder.resolve(file)))
                    .isTrue();
            Thread.sleep(100);
        }
    }

    @Test
    void theVersionSaysWhichKernelsRun() throws Exception {
        assertThat(run("", "--version").out()).contains("kernels: vector");
        assertThat(run("-XX:TieredStopAtLevel=1", "--version").out()).contains("kernels: plain", "compiler is off");
    }

    @Test
    void theDemoShowsRescuesAndAScore() throws Exception {
        Outcome demo = run("", "demo", "--seconds", 5);
        assertThat(demo.lines()).anyMatch(line -> line.contains("rescued from user"));
        assertThat(demo.out())
                .containsPattern("Recovered \\d+ of \\d+ packets \\((8|9|10)\\d\\.")
                .contains("cancellation. Invented: 0. Repeated: 0.")
                .containsPattern("lake +\\S+Z +[\\d.]+ +6 +[23] +0 ")
                .containsPattern("[1-9]\\d* of them only by decoding together. Invented: 0. Repeated: 0.");
        assertThat(demo.lines()).last().asString().startsWith("The array has");
        assertThat(demo.err())
                .containsPattern("dam-gauge +\\S+Z +\\d+ +[123] .*level_m=23\\.")
                .containsPattern("deep-mooring +6 heard ")
                .contains("Try next");
    }

    @Test
    void aLiveJobDeliversAPacketAndStopsOnASignal() throws Exception {
        int port = EmbeddedBroker.freePort();
        String broker = "--bootstrap-servers=" + KafkaAccess.loopback(port);
        Process job = start("job", "", "run", "--kafka-port", port);
        Outcome.of("transmit", "-o", folder.resolve("hello.wav"), "hello, lake").lines();
        await(job, "job.err", "Running");
        Process tail = start("tail", "", "tail", broker);
        await(tail, "tail.err", "Waiting");
        Outcome.of("publish", "--realtime", folder.resolve("hello.wav"), broker).lines();
        await(tail, "tail.out", "\"hello, lake\"");
        job.destroy();
        job.waitFor();
        assertThat(Files.readString(folder.resolve("job.err")))
                .contains("7 days")
                .endsWith("Stopping.\nSaved the job's state; the next run goes on from here.\n");
    }

    @Test
    void decodeGivesTheSameBytesOnOneCoreAndOnSeveral() throws Exception {
        Outcome.of("simulate", "load-200", "--seconds", 10, "-o", folder.resolve("busy"))
                .lines();

        Outcome one = run("-XX:ActiveProcessorCount=1", "decode", "busy.wav", "--users", "all", "--format", "jsonl");
        Outcome four = run("-XX:ActiveProcessorCount=4", "decode", "busy.wav", "--users", "all", "--format", "jsonl");

        assertThat(one.lines()).hasSizeGreaterThan(150);
        assertThat(four).isEqualTo(one);
    }

    @Test
    @Tag("slow")
    void aRecordingFarLargerThanTheHeapStreams() throws Exception {
        Outcome.of("transmit", "-o", folder.resolve("long.wav"), "--gap", 60, "a", "b", "c", "d", "e")
                .lines();
        assertThat(Files.size(folder.resolve("long.wav"))).isGreaterThan(128L << 20);
        assertThat(run("-Xmx32m", "decode", "long.wav", "--users", 1).lines()).hasSize(1 + 5);
        assertThat(run("-Xmx72m -XX:ActiveProcessorCount=64", "decode", "long.wav")
                        .lines())
                .hasSize(1 + 5);
    }
}
