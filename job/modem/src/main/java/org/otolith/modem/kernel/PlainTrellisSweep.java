package org.otolith.modem.kernel;

import java.util.Arrays;

/** The trellis recursions, one butterfly at a time. */
public final class PlainTrellisSweep implements Kernels.TrellisSweep {
    private final Trellis trellis;

    public PlainTrellisSweep(Trellis trellis) {
        this.trellis = trellis;
    }

    @Override
    public void weighBranches(short[] soft) {
        int half = trellis.butterflies;
        Arrays.fill(trellis.branches, (short) 0);
        for (int step = 0; step < trellis.steps; step++) {
            for (int k = 0; k < trellis.outputs; k++) {
                short value = soft[step * trellis.outputs + k];
                for (int j = 0; j < half; j++) {
                    trellis.branches[step * half + j] += (short) (trellis.signs[k * half + j] * value);
                }
            }
        }
    }

    @Override
    public void forward(int rows) {
        short[] metrics = trellis.metrics;
        int half = trellis.butterflies;
        for (int row = 0; row < rows; row++) {
            int from = row * trellis.states;
            int to = from + trellis.states;
            int branchRow = trellis.stepOf(row) * half;
            for (int j = 0; j < half; j++) {
                int branch = trellis.branches[branchRow + j];
                int even = metrics[from + 2 * j] - metrics[from];
                int odd = metrics[from + 2 * j + 1] - metrics[from];
                metrics[to + j] = (short) Math.max(even + branch, odd - branch);
                metrics[to + half + j] = (short) Math.max(even - branch, odd + branch);
            }
        }
    }
}
