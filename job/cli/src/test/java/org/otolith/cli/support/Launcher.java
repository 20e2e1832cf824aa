package org.otolith.cli.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.cli.Outcome;

/** Runs the checkout's launcher in a folder. Each process writes {@code NAME.out} and {@code NAME.err} there. */
public final class Launcher implements AutoCloseable {
    private static final Path LAUNCHER = Processes.ROOT.resolve("otolith");

    private final Path folder;
    private final List<Process> started = new ArrayList<>();

    public Launcher(Path folder) {
        this.folder = folder;
    }

    public Process start(String name, String javaOptions, Object... args) throws IOException {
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

    public Outcome run(String javaOptions, Object... args) throws Exception {
        int status = start("last", javaOptions, args).waitFor();
        return new Outcome(
                status, Files.readString(folder.resolve("last.out")), Files.readString(folder.resolve("last.err")));
    }

    public void await(Process process, String file, String text) throws Exception {
        while (!Files.readString(folder.resolve(file)).contains(text)) {
            assertThat(process.isAlive())
                    .as(Files.readString(folder.resolve(file)))
                    .isTrue();
            Thread.sleep(100);
        }
    }

    @Override
    public void close() {
        started.forEach(Process::destroyForcibly);
    }
}
