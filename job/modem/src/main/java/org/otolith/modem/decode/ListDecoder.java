package org.otolith.modem.decode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.Trellis;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserCode;

/**
 * Lists a packet's frames in order of likelihood, by the tree-trellis algorithm of Soong and Huang. Each frame after
 * the first is the cheapest detour from an earlier one. A tail-biting trellis is started at its most reliable step,
 * with the state there fixed, so that every path is a codeword. Not thread-safe.
 */
public final class ListDecoder {
    private final ConvolutionalCode code;
    private final Trellis trellis;
    private final Kernels.TrellisSweep sweep;
    private final short[] soft;
    private final short[] turned;

    /** A path that follows {@code parent} from the end back to {@code row}, and enters that row from {@code state}. */
    private record Detour(int loss, Route parent, int row, int state) {}

    /** The state before each step, and after the last. */
    private static final class Route {
        final int[] states;

        Route(int[] states) {
            this.states = states;
        }
    }

    public ListDecoder(Profile profile, Kernels kernels) {
        code = profile.code();
        trellis = new Trellis(code.constraintLength(), code.generators(), profile.frameBits(), 0);
        sweep = kernels.trellisSweep(trellis);
        soft = new short[profile.symbols()];
        turned = new short[profile.symbols()];
    }

    /**
     * The likeliest frames, best first.
     *
     * @param llr each data symbol's log-likelihood ratio
     * @param best the likeliest frame, and {@code extrinsic} the BCJR's output for it
     * @param maxLossNats frames this much less likely than the best are left out
     */
    public List<byte[]> decode(
            UserCode user, float[] llr, byte[] best, float[] extrinsic, int count, double maxLossNats) {
        // A path's metric is twice its log-likelihood.
        double maxLoss = 2 * maxLossNats * ViterbiDecoder.quantise(user, llr, soft);
        int steps = trellis.steps;
        boolean ring = code.termination() == Termination.TAIL_BITING;
        int opening = ring ? surestStep(user, llr, extrinsic) : 0;
        int pinned = ring ? stateBefore(best, opening) : 0;
        for (int i = 0; i < soft.length; i++) {
            turned[i] = soft[(i + opening * trellis.outputs) % soft.length];
        }
        Arrays.fill(trellis.metrics, 0, trellis.states, ViterbiDecoder.EXCLUDED);
        trellis.metrics[pinned] = 0;
        sweep.weighBranches(turned);
        sweep.forward(steps);

        PriorityQueue<Detour> detours = new PriorityQueue<>(Comparator.comparingInt(Detour::loss));
        Route none = new Route(new int[steps + 1]);
        int bestEnd = code.termination() == Termination.TRUNCATED ? stateBefore(best, steps) : pinned;
        for (int state = 0; state < trellis.states; state++) {
            if (state == bestEnd || code.termination() == Termination.TRUNCATED) {
                int loss = trellis.metrics[steps * trellis.states + bestEnd]
                        - trellis.metrics[steps * trellis.states + state];
                detours.add(new Detour(loss, none, steps, state));
            }
        }
        List<byte[]> frames = new ArrayList<>();
        while (frames.size() < count && !detours.isEmpty() && detours.element().loss() <= maxLoss) {
            int[] states = follow(detours.remove(), detours, maxLoss);
            byte[] frame = new byte[steps];
            for (int step = 0; step < steps; step++) {
                frame[(step + opening) % steps] = (byte) (states[step + 1] / trellis.butterflies);
            }
            frames.add(frame);
        }
        return frames;
    }

    /** Completes a detour by the survivors, and offers each branch that it passes over as a further detour. */
    private int[] follow(Detour detour, PriorityQueue<Detour> detours, double maxLoss) {
        Route path = new Route(detour.parent().states.clone());
        path.states[detour.row()] = detour.state();
        for (int row = detour.row() - 1; row >= 0; row--) {
            int next = path.states[row + 1];
            int even = 2 * (next % trellis.butterflies);
            int lead = trellis.evenLead(row, row, next);
            path.states[row] = lead >= 0 ? even : even + 1;
            if (detour.loss() + Math.abs(lead) <= maxLoss) {
                detours.add(new Detour(detour.loss() + Math.abs(lead), path, row, path.states[row] ^ 1));
            }
        }
        return path.states;
    }

    /** The step before which the register's bits are least in doubt. */
    private int surestStep(UserCode user, float[] llr, float[] extrinsic) {
        float[] sureness = new float[trellis.steps];
        Arrays.fill(sureness, Float.MAX_VALUE);
        for (int n = 0; n < llr.length; n++) {
            int step = user.codedIndex(n) / trellis.outputs;
            sureness[step] = Math.min(sureness[step], Math.abs(llr[n] + extrinsic[n]));
        }
        int surest = 0;
        float surestValue = -1;
        for (int step = 0; step < trellis.steps; step++) {
            float value = Float.MAX_VALUE;
            for (int back = 0; back < code.constraintLength(); back++) {
                value = Math.min(value, sureness[Math.floorMod(step - back, trellis.steps)]);
            }
            surest = value > surestValue ? step : surest;
            surestValue = Math.max(value, surestValue);
        }
        return surest;
    }

    private int stateBefore(byte[] frame, int step) {
        int state = 0;
        for (int back = 1; back < code.constraintLength(); back++) {
            state = 2 * state + frame[Math.floorMod(step - back, frame.length)];
        }
        return state;
    }
}
