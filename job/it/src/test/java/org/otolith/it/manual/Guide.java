package org.otolith.it.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.pipeline.kafka.KafkaAccess;

/**
 * A page of {@code docs/guides}, whose {@code sh} blocks are typed in their order, each into a new shell. One folder
 * stands for both the checkout and the home. The commands get free ports, and leave Maven out, which has already run.
 */
final class Guide implements AutoCloseable {
    private static final String METRICS_PORT = "9249";

    private final int kafkaPort = EmbeddedBroker.freePort();
    private final int metricsPort = EmbeddedBroker.freePort();
    private final String page;
    private final Deque<String> untyped;
    private final Map<String, String> environment;
    private final Processes processes;
    private final List<Processes.Child> shells = new ArrayList<>();

    /** The exports so far, which a user would have put in the shell's profile. */
    private final StringBuilder profile = new StringBuilder();

    Guide(String name, Path folder, Map<String, String> variables) throws IOException, InterruptedException {
        page = Files.readString(Processes.ROOT.resolve("docs/guides").resolve(name));
        untyped = new ArrayDeque<>(blocks("sh"));
        environment = new HashMap<>(variables);
        environment.putAll(Map.of("HOME", folder.toString(), "OTOLITH_NO_BUILD", "1", "no_proxy", "127.0.0.1"));
        processes = new Processes(folder);
        for (String linked : List.of("otolith", "job")) {
            Files.createSymbolicLink(folder.resolve(linked), Processes.ROOT.resolve(linked));
        }
        processes
                .start(Map.of(), "cp", "-R", Processes.ROOT.resolve("examples"), folder)
                .succeeds();
    }

    private List<String> blocks(String language) {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(page)
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    /** The page's first block in a language, such as a file that the reader is to write. */
    String file(String language) {
        return blocks(language).get(0);
    }

    /** Takes the next block, and does not type it. */
    String next() {
        return untyped.remove();
    }

    /** Types the next block, which must succeed, and returns what it printed. */
    String run() throws IOException, InterruptedException {
        return start(next()).succeeds();
    }

    /** Types commands again and again, as a user does who waits for a result. */
    String repeat(String commands, Predicate<String> done, Processes.Child... needed)
            throws IOException, InterruptedException {
        while (true) {
            Processes.Child shell = start(commands);
            if (shell.process().waitFor() == 0 && done.test(shell.text())) {
                return shell.text();
            }
            for (Processes.Child child : needed) {
                assertThat(child.process().isAlive()).as(child::text).isTrue();
            }
            Thread.sleep(1000);
        }
    }

    Processes.Child start(String commands) throws IOException {
        String typed = commands.replaceAll("(?m)^mvn .*\n", "")
                .replace(METRICS_PORT, String.valueOf(metricsPort))
                .replace("otolith run", "otolith run --kafka-port " + kafkaPort)
                .replaceAll("otolith (publish|tail)", "$0 --bootstrap-servers " + KafkaAccess.loopback(kafkaPort));
        // The last line keeps the shell from becoming its last command, so that every command is its descendant.
        Processes.Child shell =
                processes.start(environment, "bash", "-euo", "pipefail", "-c", profile + typed + "\nexit");
        typed.lines().filter(line -> line.startsWith("export ")).forEach(line -> profile.append(line + "\n"));
        shells.add(shell);
        return shell;
    }

    /** Sends SIGTERM to a shell's commands, and returns their exit status. */
    static int stop(Processes.Child shell) throws InterruptedException {
        shell.process().descendants().forEach(ProcessHandle::destroy);
        return shell.process().waitFor();
    }

    /** Every block has been taken, and each line that the page shows as output was printed, but for its figures. */
    void assertFollowed() {
        assertThat(untyped).isEmpty();
        assertThat(shapes(processes.allLogs())).containsAll(shapes(String.join("", blocks("text"))));
    }

    private static List<String> shapes(String text) {
        return text.lines()
                .map(line -> line.replaceAll("-?\\d+(\\.\\d+)?", "#")
                        .replaceAll("\\s+", " ")
                        .strip())
                .toList();
    }

    @Override
    public void close() {
        shells.forEach(shell -> shell.process().descendants().forEach(ProcessHandle::destroyForcibly));
        processes.close();
    }
}
