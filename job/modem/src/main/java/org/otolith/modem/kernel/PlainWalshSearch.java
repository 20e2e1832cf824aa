package org.otolith.modem.kernel;

import java.util.BitSet;

/** The textbook Walsh-Hadamard transform, with a row's delays side by side so that the JIT may vectorise the loops. */
final class PlainWalshSearch implements Kernels.WalshSearch {
    private final short[][] real = new short[ROWS][DELAYS];
    private final short[][] imaginary = new short[ROWS][DELAYS];
    private final int[] columns;

    PlainWalshSearch(BitSet columns) {
        this.columns = columns.stream().toArray();
    }

    @Override
    public void search(short[] re, short[] im, int[] offsets, int first, int minPower, Peaks peaks) {
        transform(re, offsets, first, real);
        transform(im, offsets, first, imaginary);
        for (int delay = 0; delay < DELAYS; delay++) {
            for (int column : columns) {
                int a = real[column][delay];
                int b = imaginary[column][delay];
                if (a * a + b * b >= minPower) {
                    peaks.found(first + delay, column, a * a + b * b);
                }
            }
        }
    }

    private static void transform(short[] samples, int[] offsets, int first, short[][] rows) {
        for (int row = 0; row < ROWS; row++) {
            System.arraycopy(samples, offsets[row] + first, rows[row], 0, DELAYS);
        }
        for (int gap = 1; gap < ROWS; gap *= 2) {
            for (int row = 0; row < ROWS; row++) {
                if ((row & gap) == 0) {
                    butterfly(rows[row], rows[row + gap]);
                }
            }
        }
    }

    private static void butterfly(short[] upper, short[] lower) {
        for (int delay = 0; delay < DELAYS; delay++) {
            short sum = (short) (upper[delay] + lower[delay]);
            lower[delay] = (short) (upper[delay] - lower[delay]);
            upper[delay] = sum;
        }
    }
}
