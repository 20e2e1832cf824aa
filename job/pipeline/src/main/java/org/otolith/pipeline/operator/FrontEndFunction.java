package org.otolith.pipeline.operator;

import java.io.IOException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.FrontEnd;
import org.otolith.modem.stream.FrontEndState;
import org.otolith.modem.stream.PassOutput;
import org.otolith.modem.stream.Stages;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.Tagged;
import org.otolith.pipeline.wire.WireType;

/** Keyed by hydrophone: joins blocks into stretches of samples, demodulates them, and detects. */
public final class FrontEndFunction extends KeyedProcessFunction<String, Block, Tagged<BasebandChunk>> {
    private static final long serialVersionUID = 1L;

    /** A gap up to this long is filled with silence, which a packet may survive. A longer one ends the stretch. */
    private static final double MAX_FILLED_GAP_S = 0.5;

    /** No watermark is ever made, save the one that Flink sends when the input ends. */
    private static final long END_OF_INPUT = Long.MAX_VALUE;

    private final ReceiverSettings settings;
    private transient FrontEnd frontEnd;
    private transient ValueState<Tagged<FrontEndState>> state;

    public FrontEndFunction(ReceiverSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        frontEnd = new Stages(settings, Kernels.best()).frontEnd();
        state = getRuntimeContext().getState(new ValueStateDescriptor<>("front-end", WireType.FRONT_END_STATE));
    }

    @Override
    public void processElement(Block block, Context context, Collector<Tagged<BasebandChunk>> out) throws IOException {
        Tagged<FrontEndState> stretch = state.value();
        if (stretch != null && !continues(stretch, block)) {
            finish(stretch, context, out);
            stretch = null;
        }
        if (stretch == null) {
            stretch = new Tagged<>(
                    block.origin(),
                    block.baseband() == null
                            ? frontEnd.start(block.sampleRateHz(), block.firstSample())
                            : frontEnd.startBaseband(block.firstSample()));
            context.timerService().registerEventTimeTimer(END_OF_INPUT);
        }
        PassOutput pass = SideOutputs.pass(stretch.origin(), out, context::output);
        long gap = block.firstSample() - stretch.value().nextSample();
        if (gap > 0) {
            frontEnd.acceptSilence(stretch.value(), (int) gap, pass);
        }
        int repeated = (int) Math.min(block.count(), Math.max(0, -gap));
        if (block.baseband() == null) {
            frontEnd.accept(stretch.value(), block.decode(repeated), pass);
        } else {
            frontEnd.accept(stretch.value(), block.decodeBaseband(repeated), pass);
        }
        if (block.last()) {
            finish(stretch, context, out);
        } else {
            state.update(stretch);
        }
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Tagged<BasebandChunk>> out)
            throws IOException {
        finish(state.value(), context, out);
    }

    /** The rate also tells the two kinds of block apart: no passband is as slow as the baseband. */
    private static boolean continues(Tagged<FrontEndState> stretch, Block block) {
        return stretch.origin().run().equals(block.origin().run())
                && stretch.value().sampleRateHz == block.sampleRateHz()
                && block.firstSample() - stretch.value().nextSample() <= MAX_FILLED_GAP_S * block.sampleRateHz();
    }

    private void finish(Tagged<FrontEndState> stretch, Context context, Collector<Tagged<BasebandChunk>> out) {
        frontEnd.finish(stretch.value(), SideOutputs.pass(stretch.origin(), out, context::output));
        state.clear();
        context.timerService().deleteEventTimeTimer(END_OF_INPUT);
    }
}
