package org.otolith.modem.dsp;

/**
 * Reads a signal between its samples with a windowed sinc. The error stays 55 dB down for a signal that fills up to
 * 60 % of its band, as the baseband does.
 */
public final class Resampler {
    /** It reads this many samples on each side. */
    public static final int HALF = 5;

    private static final int TAPS = 2 * HALF;
    private static final int PHASE_BITS = 10;
    private static final int PHASES = 1 << PHASE_BITS;
    private static final double KAISER_BETA = 6.2;
    private static final float[] TABLE = table();

    private Resampler() {}

    /** Sets out[i] to the input's value at {@code first + i · step}. The input is zero outside its array. */
    public static void resample(ComplexArray in, double first, double step, ComplexArray out) {
        float[] inRe = in.re;
        float[] inIm = in.im;
        long place = fixed(first + 0.5 / PHASES);
        long stride = fixed(step);
        for (int i = 0; i < out.length(); i++, place += stride) {
            int start = startOf(place);
            int row = rowOf(place);
            if (start >= 0 && start + TAPS <= inRe.length) {
                out.re[i] = weighAll(inRe, start, row);
                out.im[i] = weighAll(inIm, start, row);
            } else {
                out.set(i, weighInside(inRe, start, row), weighInside(inIm, start, row));
            }
        }
    }

    /**
     * The transpose of {@link #resample}: adds in[i] to {@code out} as an impulse at {@code first + i · step}. What
     * falls outside the output is dropped.
     */
    public static void spread(ComplexArray in, double first, double step, ComplexArray out) {
        float[] outRe = out.re;
        float[] outIm = out.im;
        long place = fixed(first + 0.5 / PHASES);
        long stride = fixed(step);
        for (int i = 0; i < in.length(); i++, place += stride) {
            int start = startOf(place);
            int row = rowOf(place);
            float re = in.re[i];
            float im = in.im[i];
            if (start >= 0 && start + TAPS <= outRe.length) {
                // With constant bounds the JIT unrolls this loop whole.
                for (int k = 0; k < TAPS; k++) {
                    float tap = TABLE[row + k];
                    outRe[start + k] += tap * re;
                    outIm[start + k] += tap * im;
                }
            } else {
                for (int k = Math.max(0, -start); k < Math.min(TAPS, outRe.length - start); k++) {
                    outRe[start + k] += TABLE[row + k] * re;
                    outIm[start + k] += TABLE[row + k] * im;
                }
            }
        }
    }

    private static float weighAll(float[] in, int start, int row) {
        // Two sums, since each step of one waits for the last.
        float even = 0;
        float odd = 0;
        for (int k = 0; k < TAPS; k += 2) {
            even += TABLE[row + k] * in[start + k];
            odd += TABLE[row + k + 1] * in[start + k + 1];
        }
        return even + odd;
    }

    private static float weighInside(float[] in, int start, int row) {
        float sum = 0;
        for (int k = Math.max(0, -start); k < Math.min(TAPS, in.length - start); k++) {
            sum += TABLE[row + k] * in[start + k];
        }
        return sum;
    }

    /** A place with 32 bits after the point. */
    private static long fixed(double samples) {
        return Math.round(Math.scalb(samples, Integer.SIZE));
    }

    private static int startOf(long place) {
        return (int) (place >> Integer.SIZE) - HALF + 1;
    }

    private static int rowOf(long place) {
        return ((int) place >>> (Integer.SIZE - PHASE_BITS)) * TAPS;
    }

    private static float[] table() {
        float[] table = new float[PHASES * TAPS];
        for (int phase = 0; phase < PHASES; phase++) {
            for (int k = 0; k < TAPS; k++) {
                double x = k - HALF + 1 - (double) phase / PHASES;
                double sinc = x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
                double window = bessel(KAISER_BETA * Math.sqrt(1 - x * x / (HALF * HALF))) / bessel(KAISER_BETA);
                table[phase * TAPS + k] = (float) (sinc * window);
            }
        }
        return table;
    }

    /** The modified Bessel function I0, by its power series. */
    private static double bessel(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; term > 1e-10; k++) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    }
}
