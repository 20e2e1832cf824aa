package org.otolith.modem.kernel;

import java.util.List;

/**
 * The working memory of a convolutional decoder.
 *
 * <p>A state holds the latest input bits, newest highest. Butterfly j leads from states 2j and 2j + 1 to state j on a
 * 0 and to state j + butterflies on a 1. Every generator uses both ends of the register, so the straight branches
 * (2j → j and 2j + 1 → j + butterflies) share one metric and the crossed ones have its negative.
 */
public final class Trellis {
    /** The largest soft value. With it, sums of path metrics fit 16 bits for every code that a profile allows. */
    public static final int SOFT_LIMIT = 127;

    public final int states;
    public final int butterflies;
    public final int outputs;
    public final int steps;

    /** Steps that a tail-biting decoder runs before and after the frame, round its ring. */
    public final int wrapSteps;

    /** [output][butterfly]: +1 if the straight branches send a 0, else −1. */
    public final short[] signs;

    /** [step][butterfly]: the straight branches' correlation with the soft values. */
    public final short[] branches;

    /** [row][state]: the best path's metric before {@link #stepOf} the row, less that of state 0 a row earlier. */
    public final short[] metrics;

    /** Two rows for the backward sweep. It starts from the first, and fills each from the other in turn. */
    public final short[] backwardMetrics;

    public Trellis(int constraintLength, List<Integer> generators, int steps, int wrapSteps) {
        states = 1 << (constraintLength - 1);
        butterflies = states / 2;
        outputs = generators.size();
        this.steps = steps;
        this.wrapSteps = wrapSteps;
        signs = new short[outputs * butterflies];
        for (int k = 0; k < outputs; k++) {
            for (int j = 0; j < butterflies; j++) {
                signs[k * butterflies + j] = (short) (1 - 2 * (Integer.bitCount((2 * j) & generators.get(k)) & 1));
            }
        }
        backwardMetrics = new short[2 * states];
        branches = new short[steps * butterflies];
        metrics = new short[(steps + 2 * wrapSteps + 1) * states];
    }

    /** By how much the path into {@code next} from its even predecessor in this row beats that from the odd one. */
    public int evenLead(int row, int step, int next) {
        int butterfly = next & (butterflies - 1);
        int branch = branches[step * butterflies + butterfly];
        int even = row * states + 2 * butterfly;
        return metrics[even] - metrics[even + 1] + (next < butterflies ? 2 : -2) * branch;
    }

    /** The frame's step that leads out of this row. */
    public int stepOf(int row) {
        return Math.floorMod(row - wrapSteps, steps);
    }
}
