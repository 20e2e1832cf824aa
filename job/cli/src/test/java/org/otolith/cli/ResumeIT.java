package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.RecordCodec;

/** {@code otolith run} as a process with its embedded broker, stopped and started on one data folder. */
@org.junit.jupiter.api.Tag("slow")
@Timeout(400)
class ResumeIT {
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private Processes processes;
    private int port;
    private KafkaAccess kafka;

    @BeforeEach
    void open() throws IOException {
        processes = new Processes(folder);
        port = EmbeddedBroker.freePort();
        kafka = new KafkaAccess(KafkaAccess.loopback(port), Map.of(), KafkaAccess.DEFAULT_PREFIX);
    }

    @AfterEach
    void close() {
        processes.close();
    }

    private Processes.Child run(Object... more) throws IOException {
        return processes.otolith(
                Stream.concat(Stream.of("run", "--users", Network.USERS, "--kafka-port", port), Stream.of(more))
                        .toArray());
    }

    @Test
    void runIsKilledAndGoesOnAtAnotherParallelism() throws Exception {
        Processes.Child first = run().await("Running");
        try (Network network = new Network(kafka)) {
            assertThat(processes
                            .otolith("run", "--kafka-port", EmbeddedBroker.freePort())
                            .fails())
                    .contains("Another otolith runs its job");
            network.awaitMidStream();
            first.kill();
            network.faultHasStruck();
            run("--parallelism", 2).await("Going on from checkpoint").await("Running");
            network.assertUndisturbed();
        }
    }

    @Test
    void ctrlCSavesAndABoundedRunThatIsKilledStillEnds() throws Exception {
        processes
                .otolith("broker", "--kafka-port", port, "--data-dir", "broker")
                .await("Running");
        String broker = "--bootstrap-servers=" + kafka.bootstrapServers();
        Processes.Child first = run(broker).await("Running");
        try (Network network = new Network(kafka)) {
            network.awaitMidStream();
            first.process().destroy();
            first.await("Saved the job's state").process().waitFor();
            network.faultHasStruck();
            network.awaitSent();
            run(broker, "--bounded").await("Running").kill();
            assertThat(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS)).hasSizeLessThan(Network.packets());
            assertThat(run(broker, "--bounded", "--delivery", "at-least-once").succeeds())
                    .contains("Going on from checkpoint");
            network.assertUndisturbed();
        }
    }
}
