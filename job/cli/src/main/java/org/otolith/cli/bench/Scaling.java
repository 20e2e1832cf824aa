package org.otolith.cli.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.CliException;
import org.otolith.modem.check.Require;

/**
 * Runs the benchmark in child processes, each limited by {@code taskset} to some of the cores. A lower parallelism
 * alone would not limit the cores, since each operator has its own thread.
 */
public final class Scaling implements AutoCloseable {
    private static final Path STATUS = Path.of("/proc/self/status");
    private static final String ALLOWED = "Cpus_allowed_list:";

    /** A run that is told to stop gets this long to end its broker and remove its backlog. */
    private static final int SHUTDOWN_GRACE_S = 20;

    private final List<String> cores;
    private volatile @Nullable Process running;

    public Scaling() throws IOException {
        Require.that(Files.isReadable(STATUS), "scaling needs Linux, and its taskset.");
        cores = Files.readAllLines(STATUS).stream()
                .filter(line -> line.startsWith(ALLOWED))
                .flatMap(line -> cores(line.substring(ALLOWED.length())).stream())
                .limit(Runtime.getRuntime().availableProcessors())
                .toList();
    }

    /** Reads a list such as {@code 0-3,8}. */
    private static List<String> cores(String list) {
        return Arrays.stream(list.strip().split(",", -1))
                .map(range -> range.split("-", -1))
                .flatMapToInt(ends ->
                        IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1])))
                .mapToObj(String::valueOf)
                .toList();
    }

    /** The powers of two, and then all the cores there are. */
    public List<Integer> counts() {
        return IntStream.concat(IntStream.iterate(1, n -> n < cores.size(), n -> 2 * n), IntStream.of(cores.size()))
                .boxed()
                .toList();
    }

    /** Runs a command that prints one number, in a JVM like this one. */
    public double run(int count, String mainClass, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("taskset", "-c", String.join(",", cores.subList(0, count))));
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        // The jar's manifest opens these, and is not read with a class path.
        command.add("--add-opens=java.base/java.util=ALL-UNNAMED");
        command.add("--add-opens=java.base/java.lang=ALL-UNNAMED");
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(arguments);
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        running = process;
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        if (process.waitFor() != 0) {
            throw CliException.failed(
                    "The run on %s of the cores failed; its message is above.".formatted(count), null);
        }
        return Double.parseDouble(output.substring(output.lastIndexOf('\n') + 1));
    }

    @Override
    public void close() {
        Process last = running;
        if (last != null) {
            last.destroy();
            last.onExit()
                    .completeOnTimeout(last, SHUTDOWN_GRACE_S, TimeUnit.SECONDS)
                    .join();
        }
    }
}
