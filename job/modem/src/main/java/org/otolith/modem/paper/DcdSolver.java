package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;

/**
 * Solves G·c = ξ for a Hermitian, positive definite G by dichotomous coordinate descent, in its leading form: each
 * update moves the coordinate with the largest residual by a power of two (Liu, Zakharov and Weaver, 2009).
 */
final class DcdSolver {
    /** M_b: the step halves this often, which leaves an error about 75 dB under the largest tap. */
    private static final int BITS = 14;

    /** N_u for each unknown. Well-conditioned systems need about a third of it. */
    private static final int UPDATES_PER_UNKNOWN = 40;

    private DcdSolver() {}

    /** Takes G by columns, up to 64 of them. */
    static ComplexArray solve(ComplexArray[] gram, ComplexArray target) {
        int size = target.length();
        ComplexArray solution = new ComplexArray(size);
        ComplexArray residual = target.copy();
        float step = Float.NaN;
        int bitsLeft = BITS;
        for (int update = 0; update < UPDATES_PER_UNKNOWN * size; update++) {
            int realLead = largest(residual.re);
            int imaginaryLead = largest(residual.im);
            boolean real = Math.abs(residual.re[realLead]) >= Math.abs(residual.im[imaginaryLead]);
            int lead = real ? realLead : imaginaryLead;
            float wanted = (real ? residual.re[lead] : residual.im[lead]) / gram[lead].re[lead];
            if (update == 0) {
                step = Math.scalb(1f, Math.getExponent(wanted) + 1);
            }
            while (Math.abs(wanted) <= step / 2) {
                step /= 2;
                if (--bitsLeft == 0) {
                    return solution;
                }
            }
            float move = Math.copySign(step, wanted);
            (real ? solution.re : solution.im)[lead] += move;
            subtractColumn(residual, gram[lead], real ? move : 0, real ? 0 : move);
        }
        return solution;
    }

    private static int largest(float[] values) {
        // Sizes order as their bits do, and the index rides in the lowest ones, so the loop has no branch.
        int best = 0;
        for (int i = 0; i < values.length; i++) {
            best = Math.max(best, (Float.floatToRawIntBits(values[i]) & 0x7FFF_FFC0) | i);
        }
        return best & 0x3F;
    }

    private static void subtractColumn(ComplexArray residual, ComplexArray column, float re, float im) {
        for (int i = 0; i < residual.length(); i++) {
            residual.re[i] -= re * column.re[i] - im * column.im[i];
            residual.im[i] -= re * column.im[i] + im * column.re[i];
        }
    }
}
