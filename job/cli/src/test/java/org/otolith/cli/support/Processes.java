package org.otolith.cli.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.otolith.pipeline.kafka.KafkaAccess;

/** Child processes, each with a log in one folder. Closing kills those that are left. */
public final class Processes implements AutoCloseable {
    public static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();

    /** Where the build leaves the archive, and the jars in {@code lib}. */
    public static final Path BUILT = ROOT.resolve("job/cli/target");

    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private final Path folder;
    private final List<Child> started = new ArrayList<>();

    /** A process whose output and messages go to one log. */
    public record Child(Process process, Path log) {
        public String text() {
            try {
                return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        public Child await(String words) throws InterruptedException {
            for (boolean alive = true; !text().contains(words); alive = process.isAlive()) {
                assertThat(alive).as(this::text).isTrue();
                Thread.sleep(100);
            }
            return this;
        }

        public String succeeds() throws InterruptedException {
            assertThat(process.waitFor()).as(this::text).isZero();
            return text();
        }

        public String fails() throws InterruptedException {
            assertThat(process.waitFor()).as(this::text).isNotZero();
            return text();
        }

        /** SIGKILL. */
        public void kill() {
            process.destroyForcibly().onExit().join();
        }
    }

    public Processes(Path folder) {
        this.folder = folder;
    }

    /** Skips a test whose tool is missing, unless the build requires every tool. */
    public static void needs(String tool, String... probe) throws InterruptedException {
        boolean present;
        try {
            present = new ProcessBuilder(probe)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException e) {
            present = false;
        }
        assertThat(present || !Boolean.getBoolean("otolith.requireTools"))
                .as(tool + " is required")
                .isTrue();
        if (!present) {
            System.err.println("Skipping a test that needs " + tool + ".");
        }
        Assumptions.assumeTrue(present, "This test needs " + tool + ".");
    }

    /** An argument that is a list stands for its items. */
    public Child start(Map<String, String> environment, Object... command) throws IOException {
        Path log = folder.resolve("process-" + started.size() + ".log");
        ProcessBuilder builder = new ProcessBuilder(Arrays.stream(command)
                        .flatMap(part -> part instanceof List<?> parts ? parts.stream() : Stream.of(part))
                        .map(String::valueOf)
                        .toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(environment);
        started.add(new Child(builder.start(), log));
        return started.get(started.size() - 1);
    }

    public Child otolith(Object... args) throws IOException {
        return start(Map.of("OTOLITH_NO_BUILD", "1"), ROOT.resolve("otolith"), List.of(args));
    }

    /** Runs a command line that must succeed, and returns what it printed. {@code $OTOLITH} is the launcher. */
    public String shell(String javaOptions, String command) throws IOException, InterruptedException {
        Map<String, String> environment = Map.of(
                "OTOLITH_NO_BUILD",
                "1",
                "OTOLITH_JAVA_OPTS",
                javaOptions,
                "OTOLITH",
                ROOT.resolve("otolith").toString());
        return start(environment, "bash", "-c", command).succeeds();
    }

    public String allLogs() {
        return started.stream().map(Child::text).collect(Collectors.joining());
    }

    /** {@code run} on a broker that is there already, with its data in the folder {@code job}. */
    public Child job(KafkaAccess kafka, int partitions, Object... options) throws IOException {
        Stream<Object> fixed = Stream.of(
                "run",
                "--bootstrap-servers",
                kafka.bootstrapServers(),
                "--data-dir",
                "job",
                "--partitions",
                partitions);
        return otolith(Stream.concat(fixed, Stream.of(options)).toArray());
    }

    @Override
    public void close() {
        started.forEach(Child::kill);
    }
}
