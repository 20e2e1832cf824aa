package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.array.ArrayStage;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Transmission;

/** The Flink function that runs the {@link ArrayStage}, and keeps its state and timers for each array. */
final class ArrayFunction extends KeyedCoProcessFunction<String, BlockNotice, Tagged<PassMessage>, Transmission> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings receiver;
    private final StreamSettings stream;
    private transient ArrayStage stage;
    private transient ValueState<ArrayState<Timeline>> state;
    private transient Timers timers;
    private transient Counter transmissions;
    private transient Counter lateMillis;
    private transient Counter latePackets;
    private transient AdviceReporter advice;

    ArrayFunction(ReceiverSettings receiver, StreamSettings stream) {
        this.receiver = receiver;
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        stage = new ArrayStage(receiver, stream);
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("array", WireType.ARRAY_STATE));
        timers = new Timers();
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        transmissions = metrics.counter("transmissions");
        lateMillis = metrics.counter("lateMillis");
        latePackets = metrics.counter("latePackets");
        advice = new AdviceReporter(
                metrics,
                Stream.concat(Advisor.ofArrays().stream(), Advisor.ofDecoders().stream())
                        .toList());
    }

    @Override
    public void processElement1(BlockNotice notice, Context context, Collector<Transmission> out) throws IOException {
        ArrayState<Timeline> held = heard(context);
        stage.announce(held, notice, output(context, out));
        state.update(held);
    }

    @Override
    public void processElement2(Tagged<PassMessage> message, Context context, Collector<Transmission> out)
            throws IOException {
        if (message.value() instanceof PassMessage.Samples samples) {
            ArrayState<Timeline> held = heard(context);
            stage.accept(held, message.with(samples.chunk()), output(context, out));
            state.update(held);
        }
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Transmission> out) throws IOException {
        ArrayState<Timeline> held = state.value();
        String array = context.getCurrentKey();
        if (context.timeDomain() == TimeDomain.EVENT_TIME) {
            stage.finish(held, array, output(context, out));
            state.update(held);
            return;
        }
        TimerService service = context.timerService();
        OptionalLong dueMillis = stage.onTime(held, array, timers.clock(service, timestamp), output(context, out));
        held.timerMillis = Timers.move(service, held.timerMillis, dueMillis);
        States.keepIf(dueMillis.isPresent(), state, held);
    }

    private ArrayState<Timeline> heard(Context context) throws IOException {
        ArrayState<Timeline> held = Objects.requireNonNullElseGet(state.value(), ArrayState::new);
        TimerService service = context.timerService();
        long dueMillis =
                stage.heard(held, context.getCurrentKey(), timers.clock(service).nowMillis());
        held.timerMillis = Timers.wakeBy(service, held.timerMillis, dueMillis);
        return held;
    }

    private ArrayStage.Output output(Context context, Collector<Transmission> out) {
        return new ArrayStage.Output() {
            @Override
            public void transmission(Transmission transmission) {
                transmissions.inc();
                out.collect(transmission);
            }

            @Override
            public void reception(NodeReception reception) {
                if (stream.nodes().of(reception.user()).isPresent()) {
                    context.output(SideOutputs.RECEPTIONS, reception);
                }
            }

            @Override
            public void late(double seconds, int packets) {
                lateMillis.inc(Math.round(1000 * seconds));
                latePackets.inc(packets);
            }

            @Override
            public void observe(String hydrophone, Observation observation) {
                advice.observe(hydrophone, observation);
            }
        };
    }
}
