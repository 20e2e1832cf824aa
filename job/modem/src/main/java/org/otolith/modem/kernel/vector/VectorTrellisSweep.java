package org.otolith.modem.kernel.vector;

import java.util.Arrays;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.Trellis;

/** The trellis recursions on 16-bit SIMD lanes, with one butterfly in each lane. */
final class VectorTrellisSweep implements Kernels.TrellisSweep {
    private static final VectorSpecies<Short> SPECIES = ShortVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final VectorShuffle<Short> EVEN = VectorShuffle.fromOp(SPECIES, i -> (2 * i) % LANES);
    private static final VectorShuffle<Short> ODD = VectorShuffle.fromOp(SPECIES, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Short> UPPER_HALF =
            SPECIES.indexInRange(0, LANES / 2).not();

    private static final VectorShuffle<Short> LOWER_TWICE = VectorShuffle.fromOp(SPECIES, i -> i / 2);
    private static final VectorShuffle<Short> UPPER_TWICE = VectorShuffle.fromOp(SPECIES, i -> (LANES + i) / 2);
    private static final VectorMask<Short> ODD_LANES =
            ShortVector.zero(SPECIES).addIndex(1).and((short) 1).eq((short) 1);

    private final Trellis trellis;

    /** The signs at full size, so that a minimum picks a value or loses it, with no mask. */
    private final short[] gates;

    /** For each butterfly, the best path by a straight branch, and then by a crossed one. */
    private final short[] through;

    VectorTrellisSweep(Trellis trellis) {
        this.trellis = trellis;
        gates = new short[trellis.signs.length];
        for (int i = 0; i < gates.length; i++) {
            gates[i] = (short) (trellis.signs[i] * Short.MAX_VALUE);
        }
        through = new short[trellis.states];
    }

    @Override
    public void weighBranches(short[] soft) {
        int half = trellis.butterflies;
        Arrays.fill(trellis.branches, (short) 0);
        for (int k = 0; k < trellis.outputs; k++) {
            for (int j = 0; j < half; j += LANES) {
                addOutput(soft, k, j);
            }
        }
    }

    /**
     * Adds one output's soft values to some butterflies' branches, in every step. JDK 17 often boxed the sum in other
     * forms of this loop.
     */
    private void addOutput(short[] soft, int output, int first) {
        short[] branches = trellis.branches;
        int outputs = trellis.outputs;
        int half = trellis.butterflies;
        ShortVector sign = ShortVector.fromArray(SPECIES, trellis.signs, output * half + first);
        for (int bit = output, at = first; bit < soft.length; bit += outputs, at += half) {
            ShortVector value = ShortVector.broadcast(SPECIES, soft[bit]);
            ShortVector.fromArray(SPECIES, branches, at).add(sign.mul(value)).intoArray(branches, at);
        }
    }

    @Override
    public void forward(int rows) {
        int step = trellis.stepOf(0);
        for (int row = 0; row < rows; row++) {
            forwardStep(row * trellis.states, step * trellis.butterflies);
            step = step + 1 == trellis.steps ? 0 : step + 1;
        }
    }

    private void forwardStep(int from, int branchRow) {
        short[] metrics = trellis.metrics;
        int half = trellis.butterflies;
        int to = from + 2 * half;
        short base = metrics[from];
        for (int j = 0; j < half; j += LANES) {
            ShortVector low = ShortVector.fromArray(SPECIES, metrics, from + 2 * j);
            ShortVector high = ShortVector.fromArray(SPECIES, metrics, from + 2 * j + LANES);
            ShortVector even =
                    low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF).sub(base);
            ShortVector odd =
                    low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF).sub(base);
            ShortVector branch = ShortVector.fromArray(SPECIES, trellis.branches, branchRow + j);
            even.add(branch).max(odd.sub(branch)).intoArray(metrics, to + j);
            even.sub(branch).max(odd.add(branch)).intoArray(metrics, to + half + j);
        }
    }

    @Override
    public void backward(int[] margins) {
        int from = 0;
        int last = trellis.steps + 2 * trellis.wrapSteps - 1;
        int step = trellis.stepOf(last);
        for (int row = last; row >= trellis.wrapSteps; row--) {
            if (row < trellis.steps + trellis.wrapSteps) {
                joinSweeps(row * trellis.states, from, step * trellis.butterflies);
                for (int k = 0; k < trellis.outputs; k++) {
                    margins[step * trellis.outputs + k] = margin(k * trellis.butterflies);
                }
            }
            backwardStep(step * trellis.butterflies, from, trellis.states - from);
            from = trellis.states - from;
            step = step == 0 ? trellis.steps - 1 : step - 1;
        }
    }

    private void backwardStep(int branchRow, int from, int to) {
        short[] beta = trellis.backwardMetrics;
        int half = trellis.butterflies;
        short base = beta[from];
        for (int j = 0; j < half; j += LANES) {
            ShortVector zero = ShortVector.fromArray(SPECIES, beta, from + j).sub(base);
            ShortVector one =
                    ShortVector.fromArray(SPECIES, beta, from + half + j).sub(base);
            ShortVector branch = ShortVector.fromArray(SPECIES, trellis.branches, branchRow + j);
            ShortVector even = zero.add(branch).max(one.sub(branch));
            ShortVector odd = zero.sub(branch).max(one.add(branch));
            even.rearrange(LOWER_TWICE)
                    .blend(odd.rearrange(LOWER_TWICE), ODD_LANES)
                    .intoArray(beta, to + 2 * j);
            even.rearrange(UPPER_TWICE)
                    .blend(odd.rearrange(UPPER_TWICE), ODD_LANES)
                    .intoArray(beta, to + 2 * j + LANES);
        }
    }

    private void joinSweeps(int alphaRow, int betaRow, int branchRow) {
        int half = trellis.butterflies;
        for (int j = 0; j < half; j += LANES) {
            ShortVector low = ShortVector.fromArray(SPECIES, trellis.metrics, alphaRow + 2 * j);
            ShortVector high = ShortVector.fromArray(SPECIES, trellis.metrics, alphaRow + 2 * j + LANES);
            ShortVector even = low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF);
            ShortVector odd = low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF);
            ShortVector zero = ShortVector.fromArray(SPECIES, trellis.backwardMetrics, betaRow + j);
            ShortVector one = ShortVector.fromArray(SPECIES, trellis.backwardMetrics, betaRow + half + j);
            ShortVector branch = ShortVector.fromArray(SPECIES, trellis.branches, branchRow + j);
            even.add(zero).max(odd.add(one)).add(branch).intoArray(through, j);
            odd.add(zero).max(even.add(one)).sub(branch).intoArray(through, half + j);
        }
    }

    private int margin(int gateRow) {
        int half = trellis.butterflies;
        ShortVector zero = ShortVector.broadcast(SPECIES, Short.MIN_VALUE);
        ShortVector one = zero;
        for (int j = 0; j < half; j += LANES) {
            ShortVector straight = ShortVector.fromArray(SPECIES, through, j);
            ShortVector crossed = ShortVector.fromArray(SPECIES, through, half + j);
            ShortVector gate = ShortVector.fromArray(SPECIES, gates, gateRow + j);
            zero = zero.max(straight.min(gate).max(crossed.min(gate.neg())));
            one = one.max(crossed.min(gate).max(straight.min(gate.neg())));
        }
        return zero.reduceLanes(VectorOperators.MAX) - one.reduceLanes(VectorOperators.MAX);
    }
}
