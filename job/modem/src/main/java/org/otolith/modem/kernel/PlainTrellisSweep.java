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

    @Override
    public void backward(int[] margins) {
        int from = 0;
        for (int row = trellis.steps + 2 * trellis.wrapSteps - 1; row >= trellis.wrapSteps; row--) {
            if (row < trellis.steps + trellis.wrapSteps) {
                for (int k = 0; k < trellis.outputs; k++) {
                    margins[trellis.stepOf(row) * trellis.outputs + k] = margin(row, from, k);
                }
            }
            backwardStep(trellis.stepOf(row) * trellis.butterflies, from, trellis.states - from);
            from = trellis.states - from;
        }
    }

    private void backwardStep(int branchRow, int from, int to) {
        short[] beta = trellis.backwardMetrics;
        for (int j = 0; j < trellis.butterflies; j++) {
            int branch = trellis.branches[branchRow + j];
            int zero = beta[from + j] - beta[from];
            int one = beta[from + trellis.butterflies + j] - beta[from];
            beta[to + 2 * j] = (short) Math.max(zero + branch, one - branch);
            beta[to + 2 * j + 1] = (short) Math.max(zero - branch, one + branch);
        }
    }

    private int margin(int row, int betaRow, int output) {
        int half = trellis.butterflies;
        int branchRow = trellis.stepOf(row) * half;
        int bestZero = Integer.MIN_VALUE;
        int bestOne = Integer.MIN_VALUE;
        for (int j = 0; j < half; j++) {
            int even = trellis.metrics[row * trellis.states + 2 * j];
            int odd = trellis.metrics[row * trellis.states + 2 * j + 1];
            int zero = trellis.backwardMetrics[betaRow + j];
            int one = trellis.backwardMetrics[betaRow + half + j];
            int straight = Math.max(even + zero, odd + one) + trellis.branches[branchRow + j];
            int crossed = Math.max(odd + zero, even + one) - trellis.branches[branchRow + j];
            boolean straightSendsZero = trellis.signs[output * half + j] > 0;
            bestZero = Math.max(bestZero, straightSendsZero ? straight : crossed);
            bestOne = Math.max(bestOne, straightSendsZero ? crossed : straight);
        }
        return bestZero - bestOne;
    }
}
