package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.pass.CancelStage;
import org.otolith.engine.pass.CancelState;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.wire.WireType;

/** The Flink function that runs one pass's {@link CancelStage}, and keeps its state for each hydrophone. */
public final class CancelFunction
        extends KeyedCoProcessFunction<String, Tagged<PassMessage>, Tagged<SegmentResult>, Tagged<PassMessage>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private final StreamSettings stream;
    private final int pass;
    private transient CancelStage stage;
    private transient ValueState<CancelState> state;
    private transient ObjIntConsumer<PacketCounts.Kind> counters;
    private transient AdviceReporter advice;

    /** Passes count from 1. */
    public CancelFunction(ReceiverSettings settings, StreamSettings stream, int pass) {
        this.stream = stream;
        this.settings = settings;
        this.pass = pass;
    }

    @Override
    public void open(OpenContext context) {
        stage = new CancelStage(settings, pass, new Stages(settings, Kernels.best()));
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("cancel", WireType.CANCEL_STATE));
        counters = Metrics.counters(Metrics.of(getRuntimeContext()), PacketCounts.Kind.values());
        advice = new AdviceReporter(Metrics.of(getRuntimeContext()), Advisor.ofDecoders());
    }

    @Override
    public void processElement1(Tagged<PassMessage> message, Context context, Collector<Tagged<PassMessage>> out)
            throws IOException {
        CancelState held = held();
        stage.acceptMessage(held, message, output(context, out));
        States.keepIf(!held.isEmpty(), state, held);
    }

    @Override
    public void processElement2(Tagged<SegmentResult> result, Context context, Collector<Tagged<PassMessage>> out)
            throws IOException {
        CancelState held = held();
        stage.acceptResult(held, result, output(context, out));
        States.keepIf(!held.isEmpty(), state, held);
    }

    private CancelState held() throws IOException {
        return Objects.requireNonNullElseGet(state.value(), CancelState::new);
    }

    private CancelStage.Output output(Context context, Collector<Tagged<PassMessage>> out) {
        return new CancelStage.Output() {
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
                if (pass < settings.iterations().signal()) {
                    out.collect(message);
                    return;
                }
                if (stream.links() && message.tag().flush() == null) {
                    context.output(SideOutputs.FOR_LINKS, message);
                }
                if (message.value() instanceof PassMessage.Status sent) {
                    context.output(SideOutputs.STATUS, sent.status());
                } else if (stream.arrays().has(context.getCurrentKey())) {
                    out.collect(message);
                }
            }

            @Override
            public void outcome(Tagged<PassOutcome> outcome) {
                context.output(SideOutputs.OUTCOMES, outcome);
            }
        };
    }
}
