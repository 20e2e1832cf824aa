package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.stage.ArraySet;
import org.otolith.pipeline.stage.CancelState;
import org.otolith.pipeline.stage.Canceller;
import org.otolith.pipeline.stage.Outcome;
import org.otolith.pipeline.stage.Relay;
import org.otolith.pipeline.stage.Tagged;
import org.otolith.pipeline.wire.WireType;

/** Keyed by hydrophone: drives one pass's {@link Canceller} with baseband and the decoders' results. */
public final class CancelFunction
        extends KeyedCoProcessFunction<String, Tagged<Relay>, Tagged<SegmentResult>, Tagged<Relay>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private final ArraySet arrays;
    private final int pass;
    private transient Canceller canceller;
    private transient ValueState<CancelState> state;
    private transient Counter candidates;
    private transient Counter decoded;
    private transient Counter failed;

    /** Passes count from 1. */
    public CancelFunction(ReceiverSettings settings, ArraySet arrays, int pass) {
        this.arrays = arrays;
        this.settings = settings;
        this.pass = pass;
    }

    @Override
    public void open(OpenContext context) {
        canceller = new Canceller(settings, pass, new Stages(settings, Kernels.best()));
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("cancel", WireType.CANCEL_STATE));
        MetricGroup metrics = Metrics.of(getRuntimeContext());
        candidates = metrics.counter("candidates");
        decoded = metrics.counter("decoded");
        failed = metrics.counter("failed");
    }

    @Override
    public void processElement1(Tagged<Relay> relay, Context context, Collector<Tagged<Relay>> out) throws IOException {
        CancelState held = held();
        canceller.acceptRelay(held, relay, output(context, out));
        store(held);
    }

    @Override
    public void processElement2(Tagged<SegmentResult> result, Context context, Collector<Tagged<Relay>> out)
            throws IOException {
        failed.inc(result.tag().flush() == null ? result.value().failed().size() : 0);
        CancelState held = held();
        canceller.acceptResult(held, result, output(context, out));
        store(held);
    }

    private CancelState held() throws IOException {
        return Objects.requireNonNullElseGet(state.value(), CancelState::new);
    }

    private void store(CancelState held) throws IOException {
        if (held.isEmpty()) {
            state.clear();
        } else {
            state.update(held);
        }
    }

    private Canceller.Output output(Context context, Collector<Tagged<Relay>> out) {
        return new Canceller.Output() {
            @Override
            public boolean wantsResidual() {
                return arrays.has(context.getCurrentKey());
            }

            @Override
            public void segment(Tagged<Segment> segment) {
                candidates.inc(segment.tag().flush() == null ? segment.value().ownCandidates() : 0);
                context.output(SideOutputs.SEGMENTS, segment);
            }

            @Override
            public void relay(Tagged<Relay> relay) {
                if (pass == settings.iterations().signal() && relay.value() instanceof Relay.Report report) {
                    context.output(SideOutputs.STATUS, report.status());
                } else {
                    out.collect(relay);
                }
            }

            @Override
            public void outcome(Tagged<Outcome> outcome) {
                decoded.inc(outcome.tag().flush() == null && outcome.value() instanceof Outcome.Found ? 1 : 0);
                context.output(SideOutputs.OUTCOMES, outcome);
            }
        };
    }
}
