package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.stage.Downstream;
import org.otolith.pipeline.stage.Intake;
import org.otolith.pipeline.stage.IntakeState;
import org.otolith.pipeline.stage.Relay;
import org.otolith.pipeline.stage.StreamSettings;
import org.otolith.pipeline.stage.Tagged;
import org.otolith.pipeline.wire.WireType;

/** Keyed by hydrophone: drives the {@link Intake} with blocks and timers. */
public final class FrontEndFunction extends KeyedProcessFunction<String, Block, Tagged<Relay>> {
    private static final long serialVersionUID = 1L;

    /** No watermark is ever made, save the one that Flink sends when the input ends. */
    private static final long END_OF_INPUT = Long.MAX_VALUE;

    private final ReceiverSettings receiver;
    private final StreamSettings stream;
    private transient Intake intake;
    private transient ValueState<IntakeState> state;
    private transient RecentLag lag;
    private transient Counter gaps;
    private transient Counter lateBlocks;
    private transient Counter repeatedBlocks;
    private transient Counter candidates;

    /** Restored timers fire at once, before the source has had a chance to deliver. */
    private transient long listeningSinceMillis;

    public FrontEndFunction(ReceiverSettings receiver, StreamSettings stream) {
        this.receiver = receiver;
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        intake = new Intake(receiver, stream, Kernels.best());
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("intake", WireType.INTAKE_STATE));
        listeningSinceMillis = -1;
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        lag = metrics.gauge("lagSeconds", new RecentLag(System::currentTimeMillis));
        gaps = metrics.counter("gaps");
        lateBlocks = metrics.counter("lateBlocks");
        repeatedBlocks = metrics.counter("repeatedBlocks");
        candidates = metrics.counter("candidates");
    }

    @Override
    public void processElement(Block block, Context context, Collector<Tagged<Relay>> out) throws IOException {
        TimerService timers = context.timerService();
        long nowMillis = now(timers);
        IntakeState held = Objects.requireNonNullElseGet(state.value(), () -> new IntakeState(context.getCurrentKey()));
        Long sentMillis = context.timestamp();
        held.lagMillis = sentMillis == null || sentMillis < 0 ? 0 : Math.max(0, nowMillis - sentMillis);
        lag.add(held.lagMillis);
        long dueMillis = intake.accept(held, block, nowMillis, downstream(context, out));
        // A timer that comes too early sets the next, which is cheaper than moving it for each block.
        if (held.timerMillis == 0 || dueMillis < held.timerMillis) {
            setTimer(held, timers, dueMillis);
        }
        timers.registerEventTimeTimer(END_OF_INPUT);
        state.update(held);
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Tagged<Relay>> out) throws IOException {
        TimerService timers = context.timerService();
        long nowMillis = now(timers);
        IntakeState held = state.value();
        if (context.timeDomain() == TimeDomain.EVENT_TIME) {
            intake.flush(held, true, nowMillis, downstream(context, out));
            state.update(held);
            return;
        }
        OptionalLong dueMillis =
                intake.onTime(held, Math.max(nowMillis, timestamp), listeningSinceMillis, downstream(context, out));
        if (dueMillis.isPresent()) {
            setTimer(held, timers, dueMillis.getAsLong());
            state.update(held);
        } else {
            timers.deleteEventTimeTimer(END_OF_INPUT);
            state.clear();
        }
    }

    private long now(TimerService timers) {
        long nowMillis = timers.currentProcessingTime();
        listeningSinceMillis = listeningSinceMillis < 0 ? nowMillis : listeningSinceMillis;
        return nowMillis;
    }

    private static void setTimer(IntakeState held, TimerService timers, long dueMillis) {
        timers.deleteProcessingTimeTimer(held.timerMillis);
        timers.registerProcessingTimeTimer(dueMillis);
        held.timerMillis = dueMillis;
    }

    private Downstream downstream(Context context, Collector<Tagged<Relay>> out) {
        return new Downstream() {
            @Override
            public boolean wantsResidual() {
                return stream.arrays().has(context.getCurrentKey());
            }

            @Override
            public void segment(Tagged<Segment> segment) {
                candidates.inc(segment.tag().flush() == null ? segment.value().ownCandidates() : 0);
                context.output(SideOutputs.SEGMENTS, segment);
            }

            @Override
            public void relay(Tagged<Relay> relay) {
                if (relay.value() instanceof Relay.Report report) {
                    gaps.inc(report.status().getGaps());
                    lateBlocks.inc(report.status().getLateBlocks());
                    repeatedBlocks.inc(report.status().getRepeatedBlocks());
                }
                out.collect(relay);
            }
        };
    }
}
