package org.otolith.it.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.demo.SceneFeed;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.support.Processes;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.setting.ArraySet;
import org.otolith.it.traffic.Network;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Scene;

/** {@code otolith run} as a process with its embedded broker, stopped and started on one data folder. */
@Tag("slow")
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
    void aCoastThatIsKilledInMidStreamGivesThePacketsOfDecode() throws Exception {
        Scene scene = new Scene(Scenarios.BY_NAME.get("coast").withUsers(4), 24, 1);
        List<Block> blocks = new ArrayList<>();
        SceneFeed feed = new SceneFeed(scene, List.of(new Origin("pier", "run", null, null)), Duration.ofMillis(100));
        for (List<Block> round = feed.read(); !round.isEmpty(); round = feed.read()) {
            blocks.addAll(round);
        }
        List<Packet> expected = new ArrayList<>();
        blocks.forEach(new BlockReceiver(
                scene.scenario().listener(ReceiverKind.JOINT),
                expected::add,
                status -> {},
                ArraySet.NONE,
                sent -> {},
                new Workers(1),
                null)::accept);
        assertThat(expected)
                .as("packets that need the links' memory, after the kill")
                .anyMatch(packet -> packet.getPass() > 1 && packet.getOffsetS() > 16);

        Processes.Child first = run("--idle-flush", "1h").await("Running");
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            blocks.subList(0, 100).forEach(publisher::send);
            publisher.flush();
            awaitPackets(expected.size() / 4);
            blocks.subList(100, 160).forEach(publisher::send);
            publisher.flush();
            first.kill();
            run("--idle-flush", "1h", "--parallelism", 2)
                    .await("Going on from checkpoint")
                    .await("Running");
            blocks.subList(160, blocks.size()).forEach(publisher::send);
        }
        assertThat(awaitPackets(expected.size())).containsExactlyInAnyOrderElementsOf(expected);
    }

    private List<Packet> awaitPackets(int count) throws InterruptedException {
        List<Packet> packets = List.of();
        while (packets.size() < count) {
            Thread.sleep(300);
            packets = Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS);
        }
        return packets;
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
