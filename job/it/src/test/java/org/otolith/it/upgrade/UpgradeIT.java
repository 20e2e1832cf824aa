package org.otolith.it.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.Outcome;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.local.EmbeddedBroker;
import org.otolith.cli.local.SavedState;
import org.otolith.cli.support.Release;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.it.traffic.Network;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;

/**
 * {@code run} goes on from state that a release wrote during {@link UpgradeSignal}. Each stored folder is a data
 * folder, and its {@code delivered.txt} lists what that job had committed. None names its samples topic's id, so any
 * broker will do, and none ever changes.
 */
@Timeout(120)
@Tag("slow")
class UpgradeIT {
    private static final List<String> PAIR = SealedTraffic.HYDROPHONES;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private static Path folder;

    private static EmbeddedBroker broker;
    private static String address;

    @BeforeAll
    static void startBroker() throws Exception {
        int port = EmbeddedBroker.freePort();
        broker = EmbeddedBroker.start(DataDir.open(folder.resolve("broker"), "broker.log"), port);
        address = KafkaAccess.loopback(port);
    }

    @AfterAll
    static void stopBroker() throws IOException {
        broker.close();
    }

    /** The pier's faint packet waits for the second pass, and the buoy's front end is in mid-collision. */
    @Test
    void aSavepointBetweenThePassesGoesOnInAJobWithNodes() throws Exception {
        assertGoesOn(
                Release.V0_1_0,
                "savepoint",
                UpgradeSignal.blocks(PAIR),
                ArraySet.NONE,
                "parallelism: 2\nnodes: [{user: 1, name: new}]");
        KafkaAccess kafka = new KafkaAccess(address, Map.of(), "savepoint");
        assertThat(Network.read(kafka, Topic.READINGS, RecordCodec.READINGS))
                .map(Reading::getData)
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).stream()
                        .filter(packet -> packet.getUser() == 1)
                        .map(Packet::getPayload)
                        .distinct()
                        .toList());
    }

    /**
     * It is unaligned, and was taken while five tasks stalled. Its channels hold blocks, segments of two passes, a
     * result, baseband and decoded packets, and the second Cancel's state holds messages that wait.
     */
    @Test
    void aRetainedCheckpointWithRecordsInFlightGoesOn() throws Exception {
        assertGoesOn(
                Release.V0_1_0, "checkpoint", UpgradeSignal.blocks(List.of("pier")), ArraySet.NONE, "parallelism: 1");
    }

    /** The array has delivered its first window, and holds residuals and packets of the next. */
    @Test
    void aSavepointOfAnArrayInMidWindowGoesOn() throws Exception {
        assertGoesOn(
                Release.V0_1_0,
                "array",
                UpgradeSignal.blocks(PAIR),
                new ArraySet(List.of(HydrophoneArray.of("bay", PAIR))),
                "arrays: {bay: {hydrophones: [pier, buoy]}}");
    }

    /**
     * 0.2.0 took it unaligned, while its tasks stalled. Its state holds a notch, link memory, an array in mid-window,
     * the sealed nodes' counters and messages that wait. Its channels hold blocks, baseband, results and residuals.
     * The forged frame comes before the checkpoint, and the replayed one after it.
     */
    @Test
    void aCheckpointWithANotchLinksAnArrayAndSealedNodesGoesOn() throws Exception {
        Path data = folder.resolve("sealed");
        String settings = SealedTraffic.settings(data);
        ArraySet arrays = new ArraySet(List.of(HydrophoneArray.of("bay", PAIR)));
        assertGoesOn(Release.V0_2_0, "sealed", SealedTraffic.blocks(data), arrays, settings + "parallelism: 2");

        KafkaAccess kafka = new KafkaAccess(address, Map.of(), "sealed");
        assertThat(Stream.concat(
                        Files.readAllLines(data.resolve("readings.txt")).stream(),
                        Network.read(kafka, Topic.READINGS, RecordCodec.READINGS).stream()
                                .map(SealedTraffic::identity)))
                .containsExactlyInAnyOrderElementsOf(SealedTraffic.readings());
        Map<String, NodeStatus> latest = new HashMap<>();
        Network.read(kafka, Topic.NODES, RecordCodec.NODES).forEach(status -> latest.put(status.getNode(), status));
        assertThat(latest.values())
                .extracting(NodeStatus::getNode, NodeStatus::getMessages, NodeStatus::getMissed, NodeStatus::getRefused)
                .containsExactlyInAnyOrder(
                        tuple("north", 7L, 0L, Map.of("forged", 0L, "replayed", 1L)),
                        tuple("south", 7L, 1L, Map.of("forged", 1L, "replayed", 0L)),
                        tuple("plain", 8L, null, Map.of("forged", 0L, "replayed", 0L)));
    }

    /** The first three users' packets must be as without the change. Between them, these try every kind of change. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            member  | bay: {hydrophones: [pier, mole]}  | parallelism: 2~max-speed: 1~turbo-iterations: 5
            renamed | cove: {hydrophones: [pier, buoy]} | parallelism: 2~max-echo: 300ms~delivery: at-least-once
            moved   | a: {hydrophones: [pier, x]}, b: {hydrophones: [buoy, y]} | parallelism: 3~packet-iterations: 7
            """)
    void recordsInFlightOutliveEveryChangeThatARestoreAllows(String name, String arrays, String settings)
            throws Exception {
        Path data = folder.resolve(name);
        List<Block> blocks = SealedTraffic.blocks(data);
        String users = name.equals("member") ? "all" : "1-3";
        String nodes = "nodes: [{user: 3, name: renamed, copies-within: 200ms}, {user: 9, name: new, parts: true}]";
        FileUtils.copyDirectory(Release.V0_2_0.state("sealed").toFile(), data.toFile());
        KafkaAccess kafka = new KafkaAccess(address, Map.of(), "sealed");

        Outcome run = goOn(
                kafka,
                blocks,
                data,
                String.join("\n", "users: " + users, "arrays: {" + arrays + "}", nodes, settings.replace('~', '\n')));

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.err()).contains("Going on from checkpoint").doesNotContain("restarts");
        assertThat(delivered(kafka, data)).doesNotHaveDuplicates().containsAll(undisturbed(blocks, ArraySet.NONE));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (?m)^arrays.* | ''             | operator 'arrays' cannot be removed
            (?s)nodes:.*  | ''             | operator 'node' cannot be removed
            ^             | links: true~   | operator 'link' cannot be added
            """)
    void recordsInFlightRefuseAnotherGraph(String old, String changed, String cause, @TempDir Path data)
            throws Exception {
        String settings = SealedTraffic.settings(data).replaceFirst(old, changed.replace('~', '\n'));
        FileUtils.copyDirectory(Release.V0_2_0.state("sealed").toFile(), data.toFile());

        Outcome run = goOn(new KafkaAccess(address, Map.of(), "sealed"), List.of(), data, settings);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("records in flight", cause);
    }

    private static void assertGoesOn(Release release, String name, List<Block> blocks, ArraySet arrays, String setting)
            throws Exception {
        Path data = folder.resolve(name);
        FileUtils.copyDirectory(release.state(name).toFile(), data.toFile());
        KafkaAccess kafka = new KafkaAccess(address, Map.of(), name);
        Outcome run = goOn(kafka, blocks, data, "users: 1-3\n" + setting);
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.err()).contains("Going on from checkpoint").doesNotContain("restarts");

        List<String> undisturbed = undisturbed(blocks, arrays);
        int packetsSent = UpgradeSignal.COLLISIONS * UpgradeSignal.USERS.size();
        int hydrophones = (int) blocks.stream().filter(Block::last).count();
        assertThat(undisturbed).hasSize(packetsSent * (hydrophones + (arrays.isEmpty() ? 0 : 1)));
        assertThat(delivered(kafka, data)).containsExactlyInAnyOrderElementsOf(undisturbed);
    }

    private static Outcome goOn(KafkaAccess kafka, List<Block> blocks, Path data, String settings) throws Exception {
        deleteTopics(kafka);
        publishTheRest(kafka, blocks, data);
        // No idle flush, however slow the machine.
        Path config = Files.writeString(data.resolve("otolith.yaml"), "idle-flush: 120s\n" + settings);
        return Outcome.of(
                "run",
                "--bounded",
                "--config",
                config,
                "--data-dir",
                data,
                "--bootstrap-servers",
                address,
                "--topic-prefix",
                kafka.topicPrefix());
    }

    /** A checkpoint fixes the topics' names, and several tests restore the same one. */
    private static void deleteTopics(KafkaAccess kafka) throws Exception {
        try (Admin admin = Admin.create(kafka.properties())) {
            Predicate<String> own = topic -> topic.startsWith(kafka.topicPrefix() + ".");
            admin.deleteTopics(admin.listTopics().names().get().stream()
                            .filter(own)
                            .toList())
                    .all()
                    .get();
            while (admin.listTopics().names().get().stream().anyMatch(own)) {
                Thread.sleep(50);
            }
        }
    }

    private static List<String> delivered(KafkaAccess kafka, Path data) throws IOException {
        return Stream.of(
                        Files.readAllLines(data.resolve("delivered.txt")).stream(),
                        Network.read(kafka, Topic.PACKETS, RecordCodec.PACKETS).stream()
                                .map(UpgradeSignal::identity),
                        Network.read(kafka, Topic.TRANSMISSIONS, RecordCodec.TRANSMISSIONS).stream()
                                .map(UpgradeSignal::identity))
                .flatMap(records -> records)
                .toList();
    }

    /** What the old job had read is replaced by the first block, so only its state can supply those samples. */
    private static void publishTheRest(KafkaAccess kafka, List<Block> blocks, Path data) throws Exception {
        long read = new SavedState(DataDir.open(data, "run.log"))
                .keepLatest()
                .orElseThrow()
                .positions()
                .values()
                .iterator()
                .next();
        BrokerAdmin.createMissingTopics(kafka, new TopicLayout(1, 1));
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            for (int offset = 0; offset < blocks.size(); offset++) {
                publisher.send(blocks.get(offset < read ? 0 : offset));
            }
            publisher.flush();
        }
    }

    private static List<String> undisturbed(List<Block> blocks, ArraySet arrays) {
        List<String> records = new ArrayList<>();
        BlockReceiver receiver = new BlockReceiver(
                ReceiverSettings.of(ReceiverKind.JOINT).withUsers(UpgradeSignal.USERS),
                packet -> records.add(UpgradeSignal.identity(packet)),
                status -> {},
                arrays,
                transmission -> records.add(UpgradeSignal.identity(transmission)),
                new Workers(1),
                null);
        blocks.forEach(receiver::accept);
        receiver.finish();
        return records;
    }
}
