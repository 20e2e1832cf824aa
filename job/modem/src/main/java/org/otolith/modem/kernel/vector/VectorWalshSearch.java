package org.otolith.modem.kernel.vector;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.kernel.Kernels;

/**
 * Runs one Walsh-Hadamard transform in each 16-bit SIMD lane. Neighbouring lanes are neighbouring delays, so a row is
 * one load from the samples. The stages have radix 8, 8, 4 and 4, on a quarter of the rows at a time to suit the cache.
 * The last stage runs only for the columns that are wanted. It keeps only each lane's peak, and is done again for the
 * rare lane whose peak is high.
 */
final class VectorWalshSearch implements Kernels.WalshSearch {
    private static final VectorSpecies<Short> SPECIES = ShortVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int PAD = 2 * VectorKernels.PAD;
    private static final int QUARTER_ROWS = ROWS / 4;

    private final BitSet columns;

    /** One quarter, during its first two stages. */
    private final short[] work = new short[PAD + QUARTER_ROWS * LANES];

    /** The rows of a quarter that the last stage needs. Only these are kept, so that a short list fits the cache. */
    private final int[] keptRows;

    /** Where each row of a quarter is kept. Those that are not needed all share the last place. */
    private final int[] places = new int[QUARTER_ROWS];

    /** The length of one quarter's kept rows. */
    private final int quarter;

    private final short[] real;
    private final short[] imaginary;

    /** The places of the rows that give wanted columns by a sum of two quarters, and by a difference. */
    private final int[] sums;

    private final int[] differences;
    private final short[] lanePeaks = new short[LANES];

    VectorWalshSearch(BitSet columns) {
        this.columns = (BitSet) columns.clone();
        keptRows = columns.stream()
                .map(column -> column % QUARTER_ROWS)
                .distinct()
                .sorted()
                .toArray();
        Arrays.fill(places, PAD + keptRows.length * LANES);
        for (int i = 0; i < keptRows.length; i++) {
            places[keptRows[i]] = PAD + i * LANES;
        }
        quarter = (keptRows.length + 1) * LANES;
        real = new short[PAD + 4 * quarter];
        imaginary = new short[PAD + 4 * quarter];
        sums = placesFor(0);
        differences = placesFor(QUARTER_ROWS);
    }

    private int[] placesFor(int firstColumn) {
        return IntStream.of(keptRows)
                .filter(row -> columns.get(firstColumn + row) || columns.get(firstColumn + row + ROWS / 2))
                .map(row -> places[row])
                .toArray();
    }

    @Override
    public void search(short[] re, short[] im, int[] offsets, int first, int minPower, Peaks peaks) {
        for (int delay = first; delay < first + DELAYS; delay += LANES) {
            transformQuarters(re, offsets, delay, real);
            transformQuarters(im, offsets, delay, imaginary);
            Arrays.fill(lanePeaks, (short) 0);
            lastPassToPeak(sums, (short) 1);
            lastPassToPeak(differences, (short) -1);
            for (int lane = 0; lane < LANES; lane++) {
                if ((lanePeaks[lane] + 1) * (lanePeaks[lane] + 1) >= minPower) {
                    report(lane, delay + lane, minPower, peaks);
                }
            }
        }
    }

    private void transformQuarters(short[] samples, int[] offsets, int delay, short[] kept) {
        for (int q = 0; q < 4; q++) {
            firstPass(samples, offsets, delay, q * QUARTER_ROWS, work);
            for (int row = 0; row < QUARTER_ROWS; row += 64) {
                secondPass(work, PAD + row * LANES);
            }
            thirdPass(work, places, kept, q * quarter);
        }
    }

    private static void firstPass(short[] samples, int[] offsets, int delay, int firstRow, short[] work) {
        for (int row = firstRow; row < firstRow + QUARTER_ROWS; row += 8) {
            int at = PAD + (row - firstRow) * LANES;
            ShortVector x0 = ShortVector.fromArray(SPECIES, samples, offsets[row] + delay);
            ShortVector x1 = ShortVector.fromArray(SPECIES, samples, offsets[row + 1] + delay);
            ShortVector x2 = ShortVector.fromArray(SPECIES, samples, offsets[row + 2] + delay);
            ShortVector x3 = ShortVector.fromArray(SPECIES, samples, offsets[row + 3] + delay);
            ShortVector x4 = ShortVector.fromArray(SPECIES, samples, offsets[row + 4] + delay);
            ShortVector x5 = ShortVector.fromArray(SPECIES, samples, offsets[row + 5] + delay);
            ShortVector x6 = ShortVector.fromArray(SPECIES, samples, offsets[row + 6] + delay);
            ShortVector x7 = ShortVector.fromArray(SPECIES, samples, offsets[row + 7] + delay);
            ShortVector y0 = x0.add(x1);
            ShortVector y1 = x0.sub(x1);
            ShortVector y2 = x2.add(x3);
            ShortVector y3 = x2.sub(x3);
            ShortVector y4 = x4.add(x5);
            ShortVector y5 = x4.sub(x5);
            ShortVector y6 = x6.add(x7);
            ShortVector y7 = x6.sub(x7);
            x0 = y0.add(y2);
            x2 = y0.sub(y2);
            x1 = y1.add(y3);
            x3 = y1.sub(y3);
            x4 = y4.add(y6);
            x6 = y4.sub(y6);
            x5 = y5.add(y7);
            x7 = y5.sub(y7);
            x0.add(x4).intoArray(work, at);
            x0.sub(x4).intoArray(work, at + 4 * LANES);
            x1.add(x5).intoArray(work, at + LANES);
            x1.sub(x5).intoArray(work, at + 5 * LANES);
            x2.add(x6).intoArray(work, at + 2 * LANES);
            x2.sub(x6).intoArray(work, at + 6 * LANES);
            x3.add(x7).intoArray(work, at + 3 * LANES);
            x3.sub(x7).intoArray(work, at + 7 * LANES);
        }
    }

    private static void secondPass(short[] work, int first) {
        int gap = 8 * LANES;
        for (int at = first; at < first + gap; at += LANES) {
            ShortVector x0 = ShortVector.fromArray(SPECIES, work, at);
            ShortVector x1 = ShortVector.fromArray(SPECIES, work, at + gap);
            ShortVector x2 = ShortVector.fromArray(SPECIES, work, at + 2 * gap);
            ShortVector x3 = ShortVector.fromArray(SPECIES, work, at + 3 * gap);
            ShortVector x4 = ShortVector.fromArray(SPECIES, work, at + 4 * gap);
            ShortVector x5 = ShortVector.fromArray(SPECIES, work, at + 5 * gap);
            ShortVector x6 = ShortVector.fromArray(SPECIES, work, at + 6 * gap);
            ShortVector x7 = ShortVector.fromArray(SPECIES, work, at + 7 * gap);
            ShortVector y0 = x0.add(x1);
            ShortVector y1 = x0.sub(x1);
            ShortVector y2 = x2.add(x3);
            ShortVector y3 = x2.sub(x3);
            ShortVector y4 = x4.add(x5);
            ShortVector y5 = x4.sub(x5);
            ShortVector y6 = x6.add(x7);
            ShortVector y7 = x6.sub(x7);
            x0 = y0.add(y2);
            x2 = y0.sub(y2);
            x1 = y1.add(y3);
            x3 = y1.sub(y3);
            x4 = y4.add(y6);
            x6 = y4.sub(y6);
            x5 = y5.add(y7);
            x7 = y5.sub(y7);
            x0.add(x4).intoArray(work, at);
            x0.sub(x4).intoArray(work, at + 4 * gap);
            x1.add(x5).intoArray(work, at + gap);
            x1.sub(x5).intoArray(work, at + 5 * gap);
            x2.add(x6).intoArray(work, at + 2 * gap);
            x2.sub(x6).intoArray(work, at + 6 * gap);
            x3.add(x7).intoArray(work, at + 3 * gap);
            x3.sub(x7).intoArray(work, at + 7 * gap);
        }
    }

    private static void thirdPass(short[] work, int[] places, short[] kept, int first) {
        int gap = 64 * LANES;
        for (int row = 0; row < 64; row++) {
            int at = PAD + row * LANES;
            ShortVector x0 = ShortVector.fromArray(SPECIES, work, at);
            ShortVector x1 = ShortVector.fromArray(SPECIES, work, at + gap);
            ShortVector x2 = ShortVector.fromArray(SPECIES, work, at + 2 * gap);
            ShortVector x3 = ShortVector.fromArray(SPECIES, work, at + 3 * gap);
            ShortVector y0 = x0.add(x1);
            ShortVector y1 = x0.sub(x1);
            ShortVector y2 = x2.add(x3);
            ShortVector y3 = x2.sub(x3);
            y0.add(y2).intoArray(kept, first + places[row]);
            y1.add(y3).intoArray(kept, first + places[row + 64]);
            y0.sub(y2).intoArray(kept, first + places[row + 2 * 64]);
            y1.sub(y3).intoArray(kept, first + places[row + 3 * 64]);
        }
    }

    /**
     * The larger part plus half the smaller is never under the magnitude, and at most 12 % over it. Each sign gives
     * half of the columns. With all of them in one loop, the JIT at times boxed a vector, which doubled the cost.
     */
    private void lastPassToPeak(int[] wanted, short sign) {
        int gap = quarter;
        short[] re = real;
        short[] im = imaginary;
        ShortVector signs = ShortVector.broadcast(SPECIES, sign);
        ShortVector peak = ShortVector.fromArray(SPECIES, lanePeaks, 0);
        for (int at : wanted) {
            ShortVector x0 = ShortVector.fromArray(SPECIES, re, at);
            ShortVector x1 = ShortVector.fromArray(SPECIES, re, at + gap);
            ShortVector x2 = ShortVector.fromArray(SPECIES, re, at + 2 * gap);
            ShortVector x3 = ShortVector.fromArray(SPECIES, re, at + 3 * gap);
            ShortVector lowRe = x0.add(x1.mul(signs));
            ShortVector highRe = x2.add(x3.mul(signs));
            x0 = ShortVector.fromArray(SPECIES, im, at);
            x1 = ShortVector.fromArray(SPECIES, im, at + gap);
            x2 = ShortVector.fromArray(SPECIES, im, at + 2 * gap);
            x3 = ShortVector.fromArray(SPECIES, im, at + 3 * gap);
            ShortVector lowIm = x0.add(x1.mul(signs));
            ShortVector highIm = x2.add(x3.mul(signs));
            x0 = lowRe.add(highRe).abs();
            x1 = lowIm.add(highIm).abs();
            peak = peak.max(x0.max(x1).add(x0.min(x1).lanewise(VectorOperators.ASHR, 1)));
            x0 = lowRe.sub(highRe).abs();
            x1 = lowIm.sub(highIm).abs();
            peak = peak.max(x0.max(x1).add(x0.min(x1).lanewise(VectorOperators.ASHR, 1)));
        }
        peak.intoArray(lanePeaks, 0);
    }

    private void report(int lane, int delay, int minPower, Peaks peaks) {
        for (int row : keptRows) {
            int at = places[row] + lane;
            for (int column = row, sign = 1; column < ROWS / 2; column += QUARTER_ROWS, sign = -1) {
                int lowRe = real[at] + sign * real[at + quarter];
                int lowIm = imaginary[at] + sign * imaginary[at + quarter];
                int highRe = real[at + 2 * quarter] + sign * real[at + 3 * quarter];
                int highIm = imaginary[at + 2 * quarter] + sign * imaginary[at + 3 * quarter];
                int sum = (lowRe + highRe) * (lowRe + highRe) + (lowIm + highIm) * (lowIm + highIm);
                int difference = (lowRe - highRe) * (lowRe - highRe) + (lowIm - highIm) * (lowIm - highIm);
                if (sum >= minPower && columns.get(column)) {
                    peaks.found(delay, column, sum);
                }
                if (difference >= minPower && columns.get(column + ROWS / 2)) {
                    peaks.found(delay, column + ROWS / 2, difference);
                }
            }
        }
    }
}
