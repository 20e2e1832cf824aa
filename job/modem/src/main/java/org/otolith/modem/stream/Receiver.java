package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.receive.SegmentDecoder;
import org.otolith.modem.receive.SegmentResult;

/**
 * Drives the receiver's stages in the caller's thread. It gives the packets that the Flink job gives. One receiver
 * serves any number of hydrophones, and one thread.
 */
public final class Receiver {
    private final FrontEnd frontEnd;
    private final SegmentDecoder decoder;
    private final List<SignalIc> cancellers;
    private long wrongFrames;

    public Receiver(ReceiverSettings settings) {
        this(settings, Kernels.best());
    }

    public Receiver(ReceiverSettings settings, Kernels kernels) {
        Stages stages = new Stages(settings, kernels);
        frontEnd = stages.frontEnd();
        decoder = stages.decoder();
        cancellers = IntStream.rangeClosed(1, settings.iterations().signal())
                .mapToObj(stages::signalIc)
                .toList();
    }

    /**
     * Starts to listen to one hydrophone.
     *
     * @param listener gets each packet once, in the pass that decodes it, so not strictly in time order
     */
    public Hydrophone listen(int sampleRateHz, Consumer<ReceivedPacket> listener) {
        return listen(sampleRateHz, listener, PassOutput.NONE);
    }

    /** The same, for an array: {@code residual} gets the baseband less all packets. */
    public Hydrophone listen(int sampleRateHz, Consumer<ReceivedPacket> listener, PassOutput residual) {
        return new Hydrophone(frontEnd.start(sampleRateHz, 0), new Pass(0, listener, residual));
    }

    /**
     * How many wrong frames have so far passed every test of the joint receiver but the CRC. One in 65,536 such frames
     * passes that too, so this measures the risk of an invented packet long before one is seen.
     */
    public long wrongFrames() {
        return wrongFrames;
    }

    /** One hydrophone's stream of samples. */
    public final class Hydrophone {
        private final FrontEndState state;
        private final Pass firstPass;
        private boolean finished;

        private Hydrophone(FrontEndState state, Pass firstPass) {
            this.state = state;
            this.firstPass = firstPass;
        }

        /** Takes the next samples, in blocks of any size. They must be finite, with full scale at 1. */
        public void accept(float[] samples) {
            checkOpen();
            frontEnd.accept(state, samples, firstPass);
        }

        /** Ends the stream, which delivers the packets near its end. */
        public void finish() {
            checkOpen();
            finished = true;
            frontEnd.finish(state, firstPass);
        }

        private void checkOpen() {
            if (finished) {
                throw new IllegalStateException("This stream is finished; call listen for a new one.");
            }
        }
    }

    private final class Pass implements PassOutput {
        private final int index;
        private final Consumer<ReceivedPacket> listener;
        private final List<SegmentResult> results = new ArrayList<>();
        private final PassState state = PassState.startingAt(0);
        private final PassOutput next;

        Pass(int index, Consumer<ReceivedPacket> listener, PassOutput residual) {
            this.index = index;
            this.listener = listener;
            next = index + 1 < cancellers.size() ? new Pass(index + 1, listener, residual) : residual;
        }

        @Override
        public boolean wantsResidual() {
            return next.wantsResidual();
        }

        @Override
        public void segment(Segment segment) {
            SegmentResult result = decoder.decode(segment);
            wrongFrames += result.wrongFrames();
            results.add(result);
        }

        @Override
        public void baseband(BasebandChunk chunk) {
            cancellers.get(index).accept(state, chunk, results, listener, next);
            results.clear();
        }
    }
}
