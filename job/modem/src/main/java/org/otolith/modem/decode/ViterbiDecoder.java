package org.otolith.modem.decode;

import java.util.Arrays;
import java.util.function.Predicate;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.Trellis;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserCode;

/**
 * Deinterleaves and finds the likeliest frame. All path metrics are kept and each decision is worked out again in the
 * traceback, which is cheaper than storing decisions. Not thread-safe.
 */
public final class ViterbiDecoder {
    /** A tail-biting path is settled after about this many constraint lengths. */
    private static final int WRAP_LENGTHS = 6;

    /** The mean soft value's size: fine steps, with room for values five times the mean. */
    private static final float MEAN_SOFT = 24;

    /** The start metric of a state that the encoder cannot be in. */
    static final short EXCLUDED = -6000;

    private final ConvolutionalCode code;
    private final Trellis trellis;
    private final Kernels.TrellisSweep sweep;
    private final short[] soft;
    private final int[] margins;

    public ViterbiDecoder(Profile profile, Kernels kernels) {
        code = profile.code();
        boolean ring = code.termination() == Termination.TAIL_BITING;
        int wrapSteps = ring ? WRAP_LENGTHS * (code.constraintLength() - 1) : 0;
        trellis = new Trellis(code.constraintLength(), code.generators(), profile.frameBits(), wrapSteps);
        if (!ring) {
            Arrays.fill(trellis.metrics, 1, trellis.states, EXCLUDED);
        }
        sweep = kernels.trellisSweep(trellis);
        soft = new short[profile.symbols()];
        margins = new int[profile.symbols()];
    }

    /** The frame, one bit in each byte. Takes a soft value for each symbol, in any scale; positive means bit 0. */
    public byte[] decode(UserCode user, float[] data) {
        quantise(user, data, soft);
        return likeliestFrame();
    }

    /**
     * Decodes likewise, and then adds the backward sweep that makes it a max-log BCJR.
     *
     * @param suffices is asked about the frame, and spares the backward sweep if it says yes. It may not use this
     *     decoder
     * @param extrinsic gets what the code says of each symbol apart from that symbol's own soft value, in its scale
     */
    public byte[] decodeSoftly(UserCode user, float[] data, Predicate<byte[]> suffices, float[] extrinsic) {
        float scale = quantise(user, data, soft);
        byte[] frame = likeliestFrame();
        if (!suffices.test(frame)) {
            sweepBack(user, scale, extrinsic);
        }
        return frame;
    }

    private byte[] likeliestFrame() {
        int rows = trellis.steps + 2 * trellis.wrapSteps;
        sweep.weighBranches(soft);
        sweep.forward(rows);
        return traceBack(rows, code.termination() == Termination.ZERO_TAIL ? 0 : bestState(rows));
    }

    private void sweepBack(UserCode user, float scale, float[] extrinsic) {
        Arrays.fill(trellis.backwardMetrics, code.termination() == Termination.ZERO_TAIL ? EXCLUDED : 0);
        trellis.backwardMetrics[0] = 0;
        sweep.backward(margins);
        float unit = 1 / scale;
        for (int n = 0; n < extrinsic.length; n++) {
            int bit = user.codedIndex(n);
            extrinsic[n] = (0.5f * margins[bit] - soft[bit]) * unit;
        }
    }

    /** Deinterleaves into {@code soft}, and returns the scale that was applied. */
    static float quantise(UserCode user, float[] data, short[] soft) {
        float sum = Float.MIN_NORMAL;
        for (float value : data) {
            sum += Math.abs(value);
        }
        float scale = MEAN_SOFT * data.length / sum;
        for (int n = 0; n < data.length; n++) {
            int value = Math.round(scale * data[n]);
            soft[user.codedIndex(n)] = (short) Math.max(-Trellis.SOFT_LIMIT, Math.min(Trellis.SOFT_LIMIT, value));
        }
        return scale;
    }

    private int bestState(int row) {
        int first = row * trellis.states;
        int best = 0;
        for (int state = 1; state < trellis.states; state++) {
            if (trellis.metrics[first + state] > trellis.metrics[first + best]) {
                best = state;
            }
        }
        return best;
    }

    private byte[] traceBack(int rows, int lastState) {
        byte[] bits = new byte[trellis.steps];
        int state = lastState;
        // The rows before the frame only settle its start; later writes replace the rows after it.
        for (int row = rows - 1; row >= trellis.wrapSteps; row--) {
            int step = trellis.stepOf(row);
            bits[step] = (byte) (state < trellis.butterflies ? 0 : 1);
            state = ((2 * state) & (trellis.states - 1)) + (trellis.evenLead(row, step, state) >= 0 ? 0 : 1);
        }
        return bits;
    }
}
