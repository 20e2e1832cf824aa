package org.otolith.pipeline.operator;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.co.KeyedCoProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassState;
import org.otolith.modem.stream.SignalIc;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.record.CancelState;
import org.otolith.pipeline.record.Packets;
import org.otolith.pipeline.record.Tagged;
import org.otolith.pipeline.wire.WireType;

/**
 * Keyed by hydrophone: holds the baseband, applies the decoders' results in segment order whatever order they came in,
 * emits the packets, and searches again for the next pass.
 */
public final class CancelFunction
        extends KeyedCoProcessFunction<String, Tagged<BasebandChunk>, Tagged<SegmentResult>, Tagged<BasebandChunk>> {
    private static final long serialVersionUID = 1L;

    private final ReceiverSettings settings;
    private final int pass;
    private transient SignalIc signalIc;
    private transient ValueState<CancelState> state;

    /** Passes count from 1. */
    public CancelFunction(ReceiverSettings settings, int pass) {
        this.settings = settings;
        this.pass = pass;
    }

    @Override
    public void open(OpenContext context) {
        signalIc = new Stages(settings, Kernels.best()).signalIc(pass);
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("cancel", WireType.CANCEL_STATE));
    }

    @Override
    public void processElement1(Tagged<BasebandChunk> chunk, Context context, Collector<Tagged<BasebandChunk>> out)
            throws IOException {
        CancelState held = held();
        held.chunks.add(chunk);
        drain(held, context, out);
    }

    @Override
    public void processElement2(Tagged<SegmentResult> result, Context context, Collector<Tagged<BasebandChunk>> out)
            throws IOException {
        CancelState held = held();
        held.results.add(result);
        drain(held, context, out);
    }

    private CancelState held() throws IOException {
        return Objects.requireNonNullElseGet(state.value(), CancelState::new);
    }

    private void drain(CancelState held, Context context, Collector<Tagged<BasebandChunk>> out) throws IOException {
        while (!held.chunks.isEmpty()) {
            Optional<List<SegmentResult>> results = held.takeResultsFor(held.chunks.get(0));
            if (results.isEmpty()) {
                break;
            }
            Tagged<BasebandChunk> chunk = held.chunks.remove(0);
            PassState current = held.pass != null
                    ? held.pass
                    : PassState.startingAt(chunk.value().start());
            signalIc.accept(
                    current,
                    chunk.value(),
                    results.get(),
                    packet -> context.output(SideOutputs.PACKETS, Packets.toRecord(chunk.origin(), packet)),
                    SideOutputs.pass(chunk.origin(), out, context::output));
            held.pass = chunk.value().last() ? null : current;
        }
        if (held.isEmpty()) {
            state.clear();
        } else {
            state.update(held);
        }
    }
}
