package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.record.Timeline;
import org.otolith.pipeline.stage.ArrayStage;
import org.otolith.pipeline.stage.Entry;
import org.otolith.pipeline.stage.Relay;
import org.otolith.pipeline.stage.StreamSettings;
import org.otolith.pipeline.stage.Tagged;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Transmission;

/** Keyed by array: drives the {@link ArrayStage} with the blocks' entries, the residuals and a timer. */
public final class ArrayFunction extends KeyedCoProcessFunction<String, Entry, Tagged<Relay>, Transmission> {
    private static final long serialVersionUID = 1L;
    private static final long END_OF_INPUT = Long.MAX_VALUE;

    private final ReceiverSettings receiver;
    private final StreamSettings stream;
    private transient ArrayStage stage;
    private transient ValueState<ArrayState<Timeline>> state;
    private transient Map<String, Long> quietMillis;
    private transient Counter transmissions;
    private transient Counter lateMillis;
    private transient Counter latePackets;

    /** Restored timers fire at once, before the source has had a chance to deliver. */
    private transient long listeningSinceMillis;

    public ArrayFunction(ReceiverSettings receiver, StreamSettings stream) {
        this.receiver = receiver;
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        stage = new ArrayStage(receiver, stream.arrays());
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("array", WireType.ARRAY_STATE));
        // When all samples stop, so does their time. The clock then takes over, once the idle flush has had its turn.
        quietMillis = stream.arrays().all().stream()
                .collect(Collectors.toMap(
                        HydrophoneArray::name,
                        array -> Math.max(
                                array.patience().toMillis(), stream.idleFlush().toMillis() + 1000)));
        listeningSinceMillis = -1;
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        transmissions = metrics.counter("transmissions");
        lateMillis = metrics.counter("lateMillis");
        latePackets = metrics.counter("latePackets");
    }

    @Override
    public void processElement1(Entry entry, Context context, Collector<Transmission> out) throws IOException {
        ArrayState<Timeline> held = heard(context);
        stage.announce(held, entry, output(out));
        state.update(held);
    }

    @Override
    public void processElement2(Tagged<Relay> relay, Context context, Collector<Transmission> out) throws IOException {
        if (relay.value() instanceof Relay.Samples samples) {
            ArrayState<Timeline> held = heard(context);
            stage.accept(held, relay.with(samples.chunk()), output(out));
            state.update(held);
        }
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Transmission> out) throws IOException {
        ArrayState<Timeline> held = state.value();
        TimerService timers = context.timerService();
        long sinceMillis = Math.max(held.heardMillis, listeningSince(timers));
        long flushMillis = sinceMillis + quietMillis.getOrDefault(context.getCurrentKey(), 0L);
        long forgetMillis =
                Math.max(flushMillis, sinceMillis + stream.forgetAfter().toMillis());
        if (timestamp >= flushMillis) {
            stage.flush(held, context.getCurrentKey(), timestamp >= forgetMillis, output(out));
        }
        if (context.timeDomain() == TimeDomain.PROCESSING_TIME && timestamp >= forgetMillis) {
            timers.deleteEventTimeTimer(END_OF_INPUT);
            state.clear();
            return;
        }
        if (context.timeDomain() == TimeDomain.PROCESSING_TIME) {
            setTimer(held, timers, timestamp < flushMillis ? flushMillis : forgetMillis);
        }
        state.update(held);
    }

    private ArrayState<Timeline> heard(Context context) throws IOException {
        ArrayState<Timeline> held = Objects.requireNonNullElseGet(state.value(), ArrayState::new);
        TimerService timers = context.timerService();
        held.heardMillis = Math.max(listeningSince(timers), timers.currentProcessingTime());
        long dueMillis = held.heardMillis + quietMillis.getOrDefault(context.getCurrentKey(), 0L);
        if (held.timerMillis == 0 || dueMillis < held.timerMillis) {
            setTimer(held, timers, dueMillis);
        }
        timers.registerEventTimeTimer(END_OF_INPUT);
        return held;
    }

    private long listeningSince(TimerService timers) {
        listeningSinceMillis = listeningSinceMillis < 0 ? timers.currentProcessingTime() : listeningSinceMillis;
        return listeningSinceMillis;
    }

    private static void setTimer(ArrayState<Timeline> held, TimerService timers, long dueMillis) {
        timers.deleteProcessingTimeTimer(held.timerMillis);
        timers.registerProcessingTimeTimer(dueMillis);
        held.timerMillis = dueMillis;
    }

    private ArrayStage.Output output(Collector<Transmission> out) {
        return new ArrayStage.Output() {
            @Override
            public void transmission(Transmission transmission) {
                transmissions.inc();
                out.collect(transmission);
            }

            @Override
            public void late(double seconds, int packets) {
                lateMillis.inc(Math.round(1000 * seconds));
                latePackets.inc(packets);
            }
        };
    }
}
