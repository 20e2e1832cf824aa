package org.otolith.modem.kernel.vector;

import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.kernel.Trellis;

/** The trellis recursions on 16-bit lanes, a butterfly in each. */
final class VectorTrellisSweep implements Kernels.TrellisSweep {
    private static final VectorSpecies<Short> SPECIES = ShortVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final VectorShuffle<Short> EVEN = VectorShuffle.fromOp(SPECIES, i -> (2 * i) % LANES);
    private static final VectorShuffle<Short> ODD = VectorShuffle.fromOp(SPECIES, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Short> UPPER_HALF =
            SPECIES.indexInRange(0, LANES / 2).not();

    private final Trellis trellis;

    VectorTrellisSweep(Trellis trellis) {
        this.trellis = trellis;
    }

    @Override
    public void weighBranches(short[] soft) {
        for (int step = 0; step < trellis.steps; step++) {
            weighStep(soft, step);
        }
    }

    private void weighStep(short[] soft, int step) {
        int half = trellis.butterflies;
        int first = step * trellis.outputs;
        for (int j = 0; j < half; j += LANES) {
            ShortVector sum = ShortVector.fromArray(SPECIES, trellis.signs, j).mul(soft[first]);
            for (int k = 1; k < trellis.outputs; k++) {
                sum = sum.add(ShortVector.fromArray(SPECIES, trellis.signs, k * half + j)
                        .mul(soft[first + k]));
            }
            sum.intoArray(trellis.branches, step * half + j);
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
}
