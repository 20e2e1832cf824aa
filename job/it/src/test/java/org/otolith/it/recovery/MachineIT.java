package org.otolith.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.recording.SampleEncoding;

/** {@code run} on a machine that is short of time, of memory or of space. */
@Tag("slow")
@Timeout(400)
class MachineIT {
    private static final Map<String, String> QUICK_START =
            Map.of("OTOLITH_NO_BUILD", "1", "OTOLITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    private static final Path OTOLITH = Processes.ROOT.resolve("otolith");

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    /** The process gets no CPU for longer than the 8 s that another's broker has to answer. */
    @Test
    void aStartOutlastsABusyMachine() throws Exception {
        try (Processes processes = new Processes(folder)) {
            Processes.Child run = processes.start(
                    QUICK_START, OTOLITH, "run", "--kafka-port", EmbeddedBroker.freePort(), "--data-dir", "data");
            while (run.process().isAlive() && !Files.exists(folder.resolve("data/kafka/otolith.samples-0"))) {
                Thread.sleep(2);
            }
            long id = run.process().pid();
            processes.shell("", "kill -STOP %s; sleep 9; kill -CONT %s".formatted(id, id));
            assertThat(run.await("Running").text()).doesNotContain("No Kafka broker");
        }
    }

    @Test
    void aHeapThatIsTooSmallForTheHydrophonesIsNamed() throws Exception {
        int port = EmbeddedBroker.freePort();
        float[] noise = new float[96_000];
        Random random = new Random(1);
        for (int i = 0; i < noise.length; i++) {
            noise[i] = (float) (0.01 * random.nextGaussian());
        }
        try (Processes processes = new Processes(folder)) {
            Map<String, String> small = Map.of("OTOLITH_NO_BUILD", "1", "OTOLITH_JAVA_OPTS", "-Xmx256m");
            processes
                    .start(QUICK_START, OTOLITH, "broker", "--kafka-port", port, "--partitions", 1)
                    .await("Running");
            KafkaAccess kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
            try (BlockPublisher publisher = new BlockPublisher(kafka)) {
                for (int h = 0; h < 2000; h++) {
                    Origin origin = new Origin("h" + h, "run", null, null);
                    publisher.send(
                            new Block(origin, 0, 96_000, SampleEncoding.INT16, SampleEncoding.toInt16(noise), false));
                }
                publisher.flush();
            }
            Processes.Child run = processes.start(
                    small, OTOLITH, "run", "--users", 1, "--bootstrap-servers", kafka.bootstrapServers());
            assertThat(run.await("The heap of").text()).contains("-Xmx in OTOLITH_JAVA_OPTS");
        }
    }

    /** The disk is a small file system that only this process sees. */
    @Test
    void aFullDiskIsNamedInOneLineAndWithNoTrace() throws Exception {
        Processes.needs("unshare", "unshare", "--version");
        // No package can grant this, so a machine that forbids it skips the test even where tools are required.
        Assumptions.assumeTrue(
                new ProcessBuilder(
                                        "unshare",
                                        "--map-root-user",
                                        "--mount",
                                        "mount",
                                        "-t",
                                        "tmpfs",
                                        "tmpfs",
                                        folder.toString())
                                .start()
                                .waitFor()
                        == 0,
                "This test needs a mount namespace.");
        String script = """
                mkdir disk && mount -t tmpfs -o size=40m tmpfs disk || exit
                (until [ -e go ] || ! kill -0 $$; do sleep 0.1; done; cat /dev/zero >disk/filler) 2>/dev/null &
                exec "$0" run --data-dir disk/data --partitions 1 --kafka-port "$1"
                """;
        try (Processes processes = new Processes(folder)) {
            Processes.Child run = processes.start(
                    QUICK_START,
                    "unshare",
                    "--map-root-user",
                    "--mount",
                    "bash",
                    "-c",
                    script,
                    OTOLITH,
                    EmbeddedBroker.freePort());
            String disk = "the disk of " + folder.toRealPath().resolve("disk/data");
            assertThat(run.await("Running").text()).contains(disk + " has only");
            Files.createFile(folder.resolve("go"));
            assertThat(run.fails())
                    .containsOnlyOnce(disk + " is full")
                    .contains("the embedded broker has failed")
                    .doesNotContain("\tat ");
        }
    }
}
