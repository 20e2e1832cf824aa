package org.otolith.it.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.Outcome;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Launcher;
import org.otolith.pipeline.kafka.KafkaAccess;

/** The commands that start a broker and a cluster of their own, through the launcher. */
@Timeout(300)
@Tag("slow")
class LiveCommandsIT {
    /** For a process that handles one packet. The demo runs with the launcher's own flags. */
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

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
    void theDemoShowsRescuesAndAScore() throws Exception {
        Outcome demo = launcher.run("", "demo", "--seconds", 10);
        assertThat(demo.lines()).anyMatch(line -> line.contains("rescued from user"));
        assertThat(demo.out())
                .containsPattern("Recovered \\d+ of \\d+ packets \\((8|9|10)\\d\\.")
                .contains("cancellation. Invented: 0. Repeated: 0.")
                .containsPattern("lake +\\S+Z +[\\d.]+ +6 +[234] +0 ")
                .containsPattern("[1-9]\\d* of them only by decoding together. Invented: 0. Repeated: 0.");
        assertThat(demo.lines()).last().asString().startsWith("The array has");
        assertThat(demo.err())
                .containsPattern("dam-gauge +\\S+Z +\\d+ +[1-4] .*level_m=23\\.")
                .containsPattern("deep-mooring +6 heard ")
                .contains("Try next");
        Matcher tags = Pattern.compile(
                        "tags sent (\\d+) messages, and (\\d+) .* within ([\\d.]+) m .* and (\\d+) are within")
                .matcher(demo.err());
        assertThat(tags.find()).as(demo.err()).isTrue();
        int placed = Integer.parseInt(tags.group(2));
        assertThat(placed).as(tags.group()).isGreaterThan(Integer.parseInt(tags.group(1)) / 2);
        assertThat(Double.parseDouble(tags.group(3))).as(tags.group()).isLessThan(0.2);
        assertThat(Integer.parseInt(tags.group(4))).as(tags.group()).isGreaterThanOrEqualTo(placed - 1);
    }

    @Test
    void aLiveJobDeliversAPacketAndStopsOnASignal() throws Exception {
        int port = EmbeddedBroker.freePort();
        String broker = "--bootstrap-servers=" + KafkaAccess.loopback(port);
        Process job = launcher.start("job", QUICK_START, "run", "--kafka-port", port);
        Outcome.of("transmit", "-o", folder.resolve("hello.wav"), "hello, lake").lines();
        launcher.await(job, "job.err", "Running");
        Process tail = launcher.start("tail", QUICK_START, "tail", broker);
        launcher.await(tail, "tail.err", "Waiting");
        Outcome.of("publish", "--realtime", folder.resolve("hello.wav"), broker).lines();
        launcher.await(tail, "tail.out", "\"hello, lake\"");
        job.destroy();
        job.waitFor();
        assertThat(Files.readString(folder.resolve("job.err")))
                .contains("7 days")
                .endsWith("Stopping.\nSaved the job's state; the next run goes on from here.\n");
    }
}
