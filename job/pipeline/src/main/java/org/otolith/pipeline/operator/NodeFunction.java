package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ReadOnlyBroadcastState;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.FlinkRuntimeException;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.NodeStage;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.pipeline.metric.NodeMetrics;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/**
 * The Flink function that runs the {@link NodeStage}, and keeps its state and timers for each node. Every instance also
 * gets all hydrophones' statuses, from which it keeps their {@link Coverage}.
 */
public final class NodeFunction extends KeyedBroadcastProcessFunction<Integer, NodeInput, HydrophoneStatus, Reading> {
    private static final long serialVersionUID = 1L;

    /** How often the hydrophones that are to be forgotten are looked for. */
    private static final long SWEEP_MILLIS = 3_600_000;

    private final NodeSet nodes;
    private final long forgetMillis;
    private final boolean metricsForEach;
    private transient NodeStage stage;
    private transient MapStateDescriptor<String, Coverage> coverage;
    private transient ValueState<NodeMemory> state;
    private transient Timers timers;
    private transient Counter readings;
    private transient Counter silences;
    private transient Map<Refusal, Counter> refusals;
    private transient NodeMetrics nodeMetrics;
    private transient boolean metricsRestored;
    private transient long sweptMillis;

    public NodeFunction(StreamSettings stream) {
        nodes = stream.nodes();
        forgetMillis = stream.forgetAfter().toMillis();
        metricsForEach = stream.nodeMetrics();
    }

    /** A descriptor is not thread-safe, so each user makes its own. */
    public static MapStateDescriptor<String, Coverage> coverage() {
        return new MapStateDescriptor<>("coverage", Types.STRING, WireType.COVERAGE);
    }

    private static ValueStateDescriptor<NodeMemory> memory() {
        return new ValueStateDescriptor<>("node", WireType.NODE_MEMORY);
    }

    @Override
    public void open(OpenContext context) {
        stage = new NodeStage(nodes);
        coverage = coverage();
        state = getRuntimeContext().getState(memory());
        timers = new Timers();
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        readings = metrics.counter("readings");
        silences = metrics.counter("silentNodeStatuses");
        refusals = Map.of(
                Refusal.FORGED, metrics.counter("forgedFrames"),
                Refusal.REPLAYED, metrics.counter("replayedFrames"),
                Refusal.RESTARTED, metrics.counter("restartedFrames"),
                Refusal.NO_ENTRY, metrics.counter("noEntryFrames"),
                Refusal.INCOMPLETE, metrics.counter("incompleteMessages"));
        nodeMetrics = new NodeMetrics(metricsForEach ? nodes : NodeSet.NONE, getRuntimeContext(), metrics);
        if (getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
            nodeMetrics.limitNotice().ifPresent(AdviceReporter::log);
        }
    }

    @Override
    public void processElement(NodeInput input, ReadOnlyContext context, Collector<Reading> out) throws IOException {
        NodeMemory held = Objects.requireNonNullElseGet(state.value(), NodeMemory::new);
        if (input instanceof NodeInput.RollCall && nodeMetrics.restore(input.user())) {
            held.changed = true;
        }
        TimerService service = context.timerService();
        long dueMillis = stage.accept(held, input, timers.clock(service), output(context, out));
        held.timerMillis = Timers.wakeBy(service, held.timerMillis, dueMillis);
        state.update(held);
    }

    @Override
    public void processBroadcastElement(HydrophoneStatus status, Context context, Collector<Reading> out)
            throws Exception {
        if (!metricsRestored) {
            // The roll call comes only once the job has caught up.
            metricsRestored = true;
            context.applyToKeyedState(memory(), (user, unused) -> nodeMetrics.restore(user));
        }
        BroadcastState<String, Coverage> all = context.getBroadcastState(coverage);
        all.put(status.getHydrophone(), of(all, status.getHydrophone()).plus(status));
        long nowMillis = status.getReportedAt().toEpochMilli();
        if (nowMillis - sweptMillis > SWEEP_MILLIS) {
            sweptMillis = nowMillis;
            for (var entries = all.iterator(); entries.hasNext(); ) {
                if (entries.next().getValue().reportedMillis() < nowMillis - forgetMillis) {
                    entries.remove();
                }
            }
        }
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Reading> out) throws IOException {
        NodeMemory held = state.value();
        TimerService service = context.timerService();
        int user = context.getCurrentKey();
        Function<String, Coverage> listened = hydrophone -> of(context.getBroadcastState(coverage), hydrophone);
        if (context.timeDomain() == TimeDomain.EVENT_TIME) {
            stage.finish(user, held, listened, service.currentProcessingTime(), output(context, out));
        } else {
            OptionalLong dueMillis =
                    stage.onTime(user, held, listened, timers.clock(service, timestamp), output(context, out));
            held.timerMillis = Timers.move(service, held.timerMillis, dueMillis);
        }
        state.update(held);
    }

    private static Coverage of(ReadOnlyBroadcastState<String, Coverage> all, String hydrophone) {
        try {
            return Objects.requireNonNullElse(all.get(hydrophone), Coverage.NONE);
        } catch (Exception e) {
            throw new FlinkRuntimeException("Broadcast state is on the heap, and cannot fail.", e);
        }
    }

    private NodeStage.Output output(ReadOnlyContext context, Collector<Reading> out) {
        return new NodeStage.Output() {
            @Override
            public void reading(Reading reading) {
                readings.inc();
                nodeMetrics.add(reading, context.currentProcessingTime());
                out.collect(reading);
            }

            @Override
            public void refused(Refusal reason) {
                Objects.requireNonNull(refusals.get(reason)).inc();
            }

            @Override
            public void notice(String sentence) {
                AdviceReporter.log(sentence);
            }

            @Override
            public void heard(MessageUpdate update) {
                context.output(SideOutputs.HEARD, update);
            }

            @Override
            public void status(NodeStatus status) {
                silences.inc(status.getState() == NodeState.SILENT ? 1 : 0);
                nodeMetrics.add(status);
                context.output(SideOutputs.NODE_STATUS, status);
            }
        };
    }
}
