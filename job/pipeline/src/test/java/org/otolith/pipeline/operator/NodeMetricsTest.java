package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.clusterframework.types.ResourceID;
import org.apache.flink.runtime.executiongraph.ExecutionAttemptID;
import org.apache.flink.runtime.metrics.NoOpMetricRegistry;
import org.apache.flink.runtime.metrics.groups.AbstractMetricGroup;
import org.apache.flink.runtime.metrics.groups.TaskManagerMetricGroup;
import org.apache.flink.streaming.api.operators.co.CoBroadcastWithKeyedOperator;
import org.apache.flink.streaming.util.KeyedBroadcastOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.layout.Field;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Reading;

/** The metrics of each node, from the nodes' operator in Flink's harness. */
class NodeMetricsTest {
    private static final int MISSING = 255;
    private static final Layouts TWO_KINDS = Layouts.of(kind(1, "o2"), kind(2, "battery"));
    private static final Node CAGE = node(7, "cage", TWO_KINDS, null);

    /** By node, field and name, such as {@code cage/o2/value}. */
    private final Map<String, Gauge<?>> gauges = new HashMap<>();

    private KeyedBroadcastOperatorTestHarness<Integer, NodeInput, HydrophoneStatus, Reading> harness;
    private long nowMillis = at(86_400).toEpochMilli();

    private static Field field(String name, Long equals) {
        return new Field(
                name, Field.Type.parse("uint8"), false, BigDecimal.ONE, BigDecimal.ZERO, equals, (long) MISSING);
    }

    private static Layout kind(long number, String... names) {
        List<Field> fields = new ArrayList<>(List.of(field("kind", number)));
        Arrays.stream(names).forEach(name -> fields.add(field(name, null)));
        return new Layout("kind-" + number, fields);
    }

    private static Node node(int user, String name, Layouts layouts, Instant from) {
        List<NodeKey> keys = List.of(new NodeKey(new byte[NodeKey.BYTES]));
        return new Node(
                user, name, layouts, Duration.ofSeconds(10), Duration.ZERO, keys, null, Node.Sending.ONCE, from);
    }

    private static Instant at(long seconds) {
        return Fixtures.START.plusSeconds(seconds);
    }

    @AfterEach
    void close() throws Exception {
        harness.close();
    }

    private void restore(boolean metrics, Node... nodes) throws Exception {
        var previous = harness;
        StreamSettings usual = StreamSettings.DEFAULT;
        NodeFunction function = new NodeFunction(new StreamSettings(
                usual.reorderWindow(),
                usual.idleFlush(),
                usual.forgetAfter(),
                usual.arrays(),
                new NodeSet(List.of(nodes)),
                false,
                metrics,
                null));
        harness = new KeyedBroadcastOperatorTestHarness<>(
                new CoBroadcastWithKeyedOperator<>(function, List.of(NodeFunction.coverage())),
                NodeInput::user,
                Types.INT,
                1,
                1,
                0);
        harness.setup(WireType.READING.createSerializer(null));
        function.setRuntimeContext(withRecordedGauges(function.getRuntimeContext()));
        if (previous != null) {
            harness.initializeState(previous.snapshot(1, 1));
            previous.close();
        }
        gauges.clear();
        harness.open();
        harness.setProcessingTime(nowMillis);
    }

    private RuntimeContext withRecordedGauges(RuntimeContext context) {
        var registry = new NoOpMetricRegistry() {
            @Override
            public void register(Metric metric, String name, AbstractMetricGroup<?> group) {
                Map<String, String> labels = group.getAllVariables();
                if (metric instanceof Gauge<?> gauge && labels.containsKey("<node>")) {
                    String field = labels.containsKey("<field>") ? labels.get("<field>") + "/" : "";
                    assertThat(gauges.put(labels.get("<node>") + "/" + field + name, gauge))
                            .isNull();
                }
            }
        };
        MetricGroup group = TaskManagerMetricGroup.createTaskManagerMetricGroup(registry, "host", ResourceID.generate())
                .addJob(new JobID(), "job")
                .addTask(ExecutionAttemptID.randomId(), "task")
                .getOrAddOperator("node");
        return (RuntimeContext) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {RuntimeContext.class},
                (proxy, method, args) ->
                        method.getName().equals("getMetricGroup") ? group : method.invoke(context, args));
    }

    private double gauge(String name) {
        assertThat(gauges).containsKey(name);
        return (Double) gauges.get(name).getValue();
    }

    private void pause() throws Exception {
        for (int step = 0; step < 20; step++) {
            nowMillis += 500;
            harness.processWatermark(nowMillis);
            harness.processBroadcastWatermark(nowMillis);
            harness.setProcessingTime(nowMillis);
        }
    }

    private void hear(Node node, int counter, long atS, int... values) throws Exception {
        byte[] data = new byte[values.length];
        IntStream.range(0, data.length).forEach(i -> data[i] = (byte) values[i]);
        var frame = node.frame(data, counter, Profile.DEFAULT);
        harness.processElement(
                new NodeReception(node.user(), frame, "pier", at(atS), "run", atS, 9, true, FirstPath.UNKNOWN), 0);
        pause();
    }

    private void listened(int fromS, int toS) throws Exception {
        HydrophoneStatus status = new HydrophoneStatus();
        status.setHydrophone("pier");
        status.setState(HydrophoneState.LIVE);
        status.setReportedAt(Instant.ofEpochMilli(nowMillis));
        status.setTime(at(toS));
        status.setOffsetS((double) toS);
        status.setDurationS(toS - fromS);
        harness.processBroadcastElement(status, 0);
    }

    @Test
    void eachFieldKeepsItsNewestValueWhateverComesLater() throws Exception {
        restore(true, CAGE);
        hear(CAGE, 10, 100, 1, 8);
        hear(CAGE, 11, 110, 2, 36);
        hear(CAGE, 7, 70, 1, 3);
        assertThat(gauge("cage/o2/value")).isEqualTo(8);
        assertThat(gauge("cage/o2/timeSeconds")).isEqualTo(at(100).getEpochSecond());
        assertThat(gauge("cage/battery/value")).isEqualTo(36);
        assertThat(gauge("cage/lastHeardSeconds")).isEqualTo(at(110).getEpochSecond());
        assertThat(gauge("cage/shareDelivered")).isEqualTo(3 / 5.0);

        hear(CAGE, 12, 120, 1, MISSING);
        assertThat(gauge("cage/o2/value")).isNaN();
        hear(CAGE, 13, 365 * 86_400, 1, 9);
        hear(CAGE, 8, 80, 1, 3);
        assertThat(gauge("cage/o2/value")).as("from a clock that is ahead").isEqualTo(9);
        hear(CAGE, 14, (nowMillis - at(0).toEpochMilli()) / 1000, 1, 5);
        assertThat(gauge("cage/o2/value")).isEqualTo(5);
    }

    @Test
    void aSilentNodesMetricsReturnAfterARestoreWithNoMessage() throws Exception {
        restore(true, CAGE);
        hear(CAGE, 0, 1, 1, 4);
        assertThat(gauge("cage/silent")).isZero();
        listened(0, 100);
        pause();
        restore(true, CAGE);
        harness.processElement(new NodeInput.RollCall(7), 0);
        assertThat(List.of(gauge("cage/silent"), gauge("cage/o2/value"))).containsExactly(1.0, 4.0);

        // In a backlog there is no roll call.
        restore(true, node(7, "renamed", TWO_KINDS, null));
        listened(100, 105);
        assertThat(List.of(gauge("renamed/silent"), gauge("renamed/o2/value"))).containsExactly(1.0, 4.0);
    }

    @Test
    void metricsThatWereOffShowTheSilenceAndNoOutdatedValue() throws Exception {
        restore(true, CAGE);
        hear(CAGE, 0, 1, 1, 4);
        restore(false, CAGE);
        hear(CAGE, 1, 11, 1, 9);
        listened(0, 100);
        pause();
        assertThat(gauges).isEmpty();
        restore(true, CAGE);
        harness.processElement(new NodeInput.RollCall(7), 0);
        pause();
        assertThat(gauge("cage/silent")).isOne();
        assertThat(gauges).doesNotContainKey("cage/o2/value");
    }

    @Test
    void aReplacedUnitsValueDoesNotStay() throws Exception {
        Node next = node(7, "cage", Layouts.of(kind(1, "oxygen")), at(100));
        restore(true, CAGE, next);
        hear(CAGE, 0, 1, 1, 4);
        assertThat(gauge("cage/o2/value")).isEqualTo(4);
        hear(next, 5, 200, 1, 9);
        hear(CAGE, 1, 11, 1, 3);
        assertThat(gauge("cage/o2/value")).isNaN();
        assertThat(gauge("cage/oxygen/value")).isEqualTo(9);
    }

    @Test
    void namesThatPrometheusWouldConfuseStayApart() throws Exception {
        Layouts odd = Layouts.of(kind(1, "t.c", "t_c", "o2 %"));
        Node[] nodes = {node(1, "北", odd, null), node(2, "南", odd, null), node(3, "north-1", odd, null)};
        restore(true, nodes);
        for (Node node : nodes) {
            hear(node, 0, 1, 1, 10 * node.user(), 10 * node.user() + 1, 10 * node.user() + 2);
        }
        assertThat(gauges.keySet()).hasSize(3 * (3 + 2 * 4)).allMatch(name -> name.matches("[\\w:/]+"));
        assertThat(List.of(gauge("north_1/t_c/value"), gauge("north_1/o2__/value")))
                .containsExactly(31.0, 32.0);
    }
}
