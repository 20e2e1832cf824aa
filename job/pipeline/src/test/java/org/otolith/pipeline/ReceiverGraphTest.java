package org.otolith.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scene;

/** The graph on a real Flink cluster, with no Kafka. */
class ReceiverGraphTest {
    private static final double SECONDS = 4;
    private static final Queue<Packet> OUTPUT = new ConcurrentLinkedQueue<>();
    private static MiniCluster cluster;

    /** The cluster runs in this JVM, so its source reads the blocks from here and need not simulate them again. */
    private static volatile List<List<Block>> input = List.of();

    @TempDir
    private static Path checkpoints;

    @BeforeAll
    static void startCluster() throws Exception {
        Configuration loopback = new Configuration()
                .set(RestOptions.BIND_ADDRESS, "127.0.0.1")
                .set(RestOptions.BIND_PORT, "0")
                .set(JobManagerOptions.BIND_HOST, "127.0.0.1")
                .set(TaskManagerOptions.BIND_HOST, "127.0.0.1");
        cluster = new MiniCluster(new MiniClusterConfiguration.Builder()
                .setConfiguration(loopback)
                .setNumSlotsPerTaskManager(4)
                .build());
        cluster.start();
    }

    @AfterAll
    static void stopCluster() throws Exception {
        cluster.close();
    }

    private static StreamExecutionEnvironment environment(int parallelism) {
        return new StreamExecutionEnvironment(JobSettings.of(parallelism, Delivery.AT_LEAST_ONCE)
                .toFlink()
                .set(RestartStrategyOptions.RESTART_STRATEGY, "none")
                .set(
                        CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                        checkpoints.toUri().toString()));
    }

    /** Each hydrophone's blocks. */
    private static List<List<Block>> record(Scene scene, int blockSamples) {
        return IntStream.range(0, scene.scenario().hydrophones())
                .mapToObj(hydrophone -> Fixtures.blocks(scene, hydrophone, blockSamples))
                .toList();
    }

    private static List<List<Block>> cut(List<List<Block>> hydrophones, int blockSamples) {
        return hydrophones.stream()
                .map(blocks -> Fixtures.cut(blocks, () -> blockSamples))
                .toList();
    }

    private static List<Packet> receiveDirectly(ReceiverSettings settings, List<List<Block>> hydrophones) {
        return hydrophones.stream()
                .flatMap(blocks -> Fixtures.receiveDirectly(settings, blocks).stream())
                .toList();
    }

    private static AccessExecutionGraph run(ReceiverSettings settings, List<List<Block>> hydrophones, int parallelism)
            throws Exception {
        input = hydrophones;
        OUTPUT.clear();
        StreamExecutionEnvironment env = environment(parallelism);
        var records = env.fromSequence(0, hydrophones.size() - 1)
                .uid("hydrophones")
                .flatMap(
                        (Long hydrophone, Collector<RawRecord> out) -> input.get(hydrophone.intValue())
                                .forEach(block -> out.collect(Fixtures.raw(block.toRecord()))),
                        WireType.RAW)
                .uid("blocks");
        Sink<Packet> sink = context -> new Collecting();
        ReceiverGraph.of(records, settings, StreamSettings.DEFAULT)
                .packets()
                .sinkTo(sink)
                .uid("collect");
        JobID id =
                cluster.executeJobBlocking(env.getStreamGraph().getJobGraph()).getJobID();
        return cluster.getExecutionGraph(id).get();
    }

    private static List<Long> recordsIntoEachInstance(AccessExecutionGraph graph, String operator) {
        return graph.getAllVertices().values().stream()
                .filter(vertex -> vertex.getName().startsWith(operator))
                .flatMap(vertex -> Arrays.stream(vertex.getTaskVertices()))
                .map(task -> task.getCurrentExecutionAttempt().getIOMetrics().getNumRecordsIn())
                .toList();
    }

    @Test
    void packetsAndIdsAreTheSameAtAnyParallelismAndBlockSize() throws Exception {
        assertSameAtAnyParallelismAndBlockSize(ReceiverKind.JOINT);
    }

    @Test
    @Tag("slow")
    void packetsAndIdsAreTheSameAtAnyParallelismAndBlockSizeWithThePapersReceiver() throws Exception {
        assertSameAtAnyParallelismAndBlockSize(ReceiverKind.PAPER);
    }

    private static void assertSameAtAnyParallelismAndBlockSize(ReceiverKind kind) throws Exception {
        ReceiverSettings settings = Fixtures.settings(kind);
        Scene scene = Fixtures.scene(8, SECONDS);
        List<List<Block>> hydrophones = record(scene, 50_000);
        List<Packet> expected = receiveDirectly(settings, hydrophones);
        assertThat(expected)
                .hasSizeGreaterThan(scene.truth().size() * 3 / 4)
                .map(Packet::getId)
                .doesNotHaveDuplicates();
        for (int parallelism : new int[] {1, 4}) {
            for (int blockSamples : new int[] {1920, 192_000}) {
                run(settings, cut(hydrophones, blockSamples), parallelism);
                assertThat(OUTPUT).containsExactlyInAnyOrderElementsOf(expected);
            }
        }
    }

    @Test
    void theSearchForAllUsersGivesThePacketsOfOneProcess() throws Exception {
        ReceiverSettings all = Fixtures.settings(ReceiverKind.JOINT).withUsers(ReceiverSettings.ALL_USERS);
        Scene scene = Fixtures.scene(2, SECONDS);
        List<List<Block>> hydrophones = record(scene, 50_000);
        List<Packet> expected = receiveDirectly(all, hydrophones);
        run(all, cut(hydrophones, 19_200), 2);
        assertThat(OUTPUT)
                .hasSizeGreaterThan(scene.truth().size() * 3 / 4)
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void hydrophonesSpreadOverTheInstances() throws Exception {
        AccessExecutionGraph graph =
                run(Fixtures.settings(ReceiverKind.PAPER), record(Fixtures.scene(16, SECONDS), 192_000), 4);
        assertThat(recordsIntoEachInstance(graph, "front-end")).hasSize(4).allMatch(count -> count > 0);
        assertThat(recordsIntoEachInstance(graph, "cancel-3")).hasSize(4).allMatch(count -> count > 0);
    }

    @Test
    void oneHydrophonesSegmentsReachEveryDecoder() throws Exception {
        AccessExecutionGraph graph =
                run(Fixtures.settings(ReceiverKind.PAPER), record(Fixtures.scene(1, SECONDS), 19_200), 4);
        assertThat(recordsIntoEachInstance(graph, "front-end"))
                .filteredOn(count -> count > 0)
                .hasSize(1);
        assertThat(recordsIntoEachInstance(graph, "decode-1")).hasSize(4).allMatch(count -> count > 0);
    }

    @Test
    void theJobHasCheckpointsAUidOnEachOperatorAndNoKryo() {
        StreamExecutionEnvironment env = environment(2);
        new KafkaJob(
                        Fixtures.settings(ReceiverKind.PAPER),
                        JobSettings.of(2, Delivery.EXACTLY_ONCE),
                        new KafkaAccess("127.0.0.1:1", Map.of(), "otolith"),
                        OffsetRange.all())
                .define(env);
        StreamGraph graph = env.getStreamGraph();
        assertThat(graph.getCheckpointConfig().isCheckpointingEnabled()).isTrue();
        assertThat(graph.getExecutionConfig().getSerializerConfig().hasGenericTypesDisabled())
                .isTrue();
        assertThat(graph.getStreamNodes())
                .map(node -> node.getTransformationUID())
                .doesNotContainNull()
                .doesNotContain("arrays", "transmissions")
                .contains(
                        "samples",
                        "parse",
                        "front-end",
                        "decode-1",
                        "cancel-1",
                        "decode-3",
                        "cancel-3",
                        "packets",
                        "outbox",
                        "clocks",
                        "settings",
                        "status",
                        "rejects");
    }

    private static final class Collecting implements SinkWriter<Packet> {
        @Override
        public void write(Packet packet, Context context) {
            OUTPUT.add(packet);
        }

        @Override
        public void flush(boolean endOfInput) {}

        @Override
        public void close() {}
    }
}
