package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.ObjIntConsumer;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.frontend.FrontEndStage;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.wire.WireType;

/** The Flink function that runs the {@link FrontEndStage}, and keeps its state and timers for each hydrophone. */
public final class FrontEndFunction extends KeyedProcessFunction<String, Block, Tagged<PassMessage>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings receiver;
    private final StreamSettings stream;
    private transient FrontEndStage stage;
    private transient ValueState<FrontEndState> state;
    private transient Timers timers;
    private transient HealthMetrics health;
    private transient AdviceReporter advice;
    private transient ObjIntConsumer<PacketCounts.Kind> counters;

    public FrontEndFunction(ReceiverSettings receiver, StreamSettings stream) {
        this.receiver = receiver;
        this.stream = stream;
    }

    @Override
    public void open(OpenContext context) {
        stage = new FrontEndStage(receiver, stream, new Stages(receiver, Kernels.best()).frontEnd());
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("intake", WireType.FRONT_END_STATE));
        timers = new Timers();
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        health = new HealthMetrics(metrics, System::currentTimeMillis);
        advice = new AdviceReporter(metrics, Advisor.ofFrontEnd(receiver.profile()));
        counters = Metrics.counters(metrics, PacketCounts.Kind.CANDIDATES);
    }

    @Override
    public void processElement(Block block, Context context, Collector<Tagged<PassMessage>> out) throws IOException {
        TimerService service = context.timerService();
        JobClock clock = timers.clock(service);
        FrontEndState held =
                Objects.requireNonNullElseGet(state.value(), () -> new FrontEndState(context.getCurrentKey()));
        Long sentMillis = context.timestamp();
        held.lagMillis = sentMillis == null || sentMillis < 0 ? 0 : Math.max(0, clock.nowMillis() - sentMillis);
        health.addLag(held.lagMillis);
        long dueMillis = stage.accept(held, block, clock, downstream(context, out));
        held.timerMillis = Timers.wakeBy(service, held.timerMillis, dueMillis);
        state.update(held);
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Tagged<PassMessage>> out) throws IOException {
        TimerService service = context.timerService();
        FrontEndState held = state.value();
        if (context.timeDomain() == TimeDomain.EVENT_TIME) {
            stage.endInput(held, service.currentProcessingTime(), downstream(context, out));
            state.update(held);
            return;
        }
        OptionalLong dueMillis = stage.onTime(held, timers.clock(service, timestamp), downstream(context, out));
        held.timerMillis = Timers.move(service, held.timerMillis, dueMillis);
        States.keepIf(dueMillis.isPresent(), state, held);
    }

    private Downstream downstream(Context context, Collector<Tagged<PassMessage>> out) {
        return new Downstream() {
            @Override
            public boolean wantsResidual() {
                return stream.wantsResidual(context.getCurrentKey());
            }

            @Override
            public void observe(String hydrophone, Observation observation) {
                advice.observe(hydrophone, observation);
            }

            @Override
            public void counted(PacketCounts.Kind kind, int count) {
                counters.accept(kind, count);
            }

            @Override
            public void segment(Tagged<Segment> segment) {
                context.output(SideOutputs.SEGMENTS, segment);
            }

            @Override
            public void send(Tagged<PassMessage> message) {
                if (message.value() instanceof PassMessage.Status sent) {
                    health.add(sent.status());
                }
                out.collect(message);
            }
        };
    }
}
