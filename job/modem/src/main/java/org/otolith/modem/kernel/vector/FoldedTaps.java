package org.otolith.modem.kernel.vector;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.BandPass;
import org.otolith.modem.kernel.Kernels;

/**
 * FIR coefficients for a carrier that repeats, up to its sign, after a fold of three SIMD vectors of samples, as 32 kHz
 * does at 96, 192 and 384 kHz. Samples at the same place in each fold are weighted by the real envelope and summed.
 * Only the sums are multiplied by the complex carrier, so a sample takes one multiplication and not two.
 */
final class FoldedTaps implements VectorFir.Taps {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int FOLD = 3 * LANES;

    private final ComplexArray carrierFold;
    /** The filter's envelope, negated in the folds where the carrier has the opposite sign. */
    private final float[] envelope;

    FoldedTaps(BandPass filter, int length) {
        float[] ones = new float[FOLD];
        Arrays.fill(ones, 1);
        carrierFold = filter.onCarrier(ones);
        envelope = new float[(length + FOLD - 1) / FOLD * FOLD];
        long halfTurns = Math.round(halfTurnsPerFold(filter));
        for (int k = 0; k < length; k++) {
            envelope[k] = k / FOLD * halfTurns % 2 == 0 ? filter.envelope[k] : -filter.envelope[k];
        }
    }

    static boolean suits(BandPass filter) {
        double halfTurns = halfTurnsPerFold(filter);
        return FOLD <= Kernels.Fir.SLACK && Math.abs(halfTurns - Math.rint(halfTurns)) < 1e-9;
    }

    private static double halfTurnsPerFold(BandPass filter) {
        return filter.radiansPerSample * FOLD / Math.PI;
    }

    @Override
    public int length() {
        return envelope.length;
    }

    @Override
    public void accumulate(float[] input, int at, int stride, ComplexArray sums, int to) {
        float[] gains = envelope;
        FloatVector a0 = FloatVector.zero(SPECIES);
        FloatVector a1 = a0;
        FloatVector a2 = a0;
        FloatVector a3 = a0;
        FloatVector b0 = a0;
        FloatVector b1 = a0;
        FloatVector b2 = a0;
        FloatVector b3 = a0;
        FloatVector c0 = a0;
        FloatVector c1 = a0;
        FloatVector c2 = a0;
        FloatVector c3 = a0;
        for (int k = 0; k < gains.length; k += FOLD) {
            FloatVector gain = FloatVector.fromArray(SPECIES, gains, k);
            a0 = FloatVector.fromArray(SPECIES, input, at + k).fma(gain, a0);
            a1 = FloatVector.fromArray(SPECIES, input, at + stride + k).fma(gain, a1);
            a2 = FloatVector.fromArray(SPECIES, input, at + 2 * stride + k).fma(gain, a2);
            a3 = FloatVector.fromArray(SPECIES, input, at + 3 * stride + k).fma(gain, a3);
            gain = FloatVector.fromArray(SPECIES, gains, k + LANES);
            b0 = FloatVector.fromArray(SPECIES, input, at + k + LANES).fma(gain, b0);
            b1 = FloatVector.fromArray(SPECIES, input, at + stride + k + LANES).fma(gain, b1);
            b2 = FloatVector.fromArray(SPECIES, input, at + 2 * stride + k + LANES)
                    .fma(gain, b2);
            b3 = FloatVector.fromArray(SPECIES, input, at + 3 * stride + k + LANES)
                    .fma(gain, b3);
            gain = FloatVector.fromArray(SPECIES, gains, k + 2 * LANES);
            c0 = FloatVector.fromArray(SPECIES, input, at + k + 2 * LANES).fma(gain, c0);
            c1 = FloatVector.fromArray(SPECIES, input, at + stride + k + 2 * LANES)
                    .fma(gain, c1);
            c2 = FloatVector.fromArray(SPECIES, input, at + 2 * stride + k + 2 * LANES)
                    .fma(gain, c2);
            c3 = FloatVector.fromArray(SPECIES, input, at + 3 * stride + k + 2 * LANES)
                    .fma(gain, c3);
        }
        for (int part = 0; part < 2; part++) {
            float[] carrier = part == 0 ? carrierFold.re : carrierFold.im;
            float[] out = part == 0 ? sums.re : sums.im;
            FloatVector a = FloatVector.fromArray(SPECIES, carrier, 0);
            FloatVector b = FloatVector.fromArray(SPECIES, carrier, LANES);
            FloatVector c = FloatVector.fromArray(SPECIES, carrier, 2 * LANES);
            a0.fma(a, b0.fma(b, c0.mul(c))).intoArray(out, to);
            a1.fma(a, b1.fma(b, c1.mul(c))).intoArray(out, to + LANES);
            a2.fma(a, b2.fma(b, c2.mul(c))).intoArray(out, to + 2 * LANES);
            a3.fma(a, b3.fma(b, c3.mul(c))).intoArray(out, to + 3 * LANES);
        }
    }
}
