package org.otolith.modem.kernel.vector;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.BandPass;

/** A FIR filter's complex coefficients, for any carrier. Each sample takes two multiplications. */
final class WholeTaps implements VectorFir.Taps {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    private final ComplexArray taps;

    WholeTaps(BandPass filter, int length) {
        taps = filter.taps().slice(0, SPECIES.loopBound(length + LANES - 1));
    }

    @Override
    public int length() {
        return taps.length();
    }

    @Override
    public void accumulate(float[] input, int at, int stride, ComplexArray sums, int to) {
        float[] tapsRe = taps.re;
        float[] tapsIm = taps.im;
        FloatVector re0 = FloatVector.zero(SPECIES);
        FloatVector im0 = re0;
        FloatVector re1 = re0;
        FloatVector im1 = re0;
        FloatVector re2 = re0;
        FloatVector im2 = re0;
        FloatVector re3 = re0;
        FloatVector im3 = re0;
        for (int k = 0; k < tapsRe.length; k += LANES) {
            FloatVector re = FloatVector.fromArray(SPECIES, tapsRe, k);
            FloatVector im = FloatVector.fromArray(SPECIES, tapsIm, k);
            FloatVector x0 = FloatVector.fromArray(SPECIES, input, at + k);
            FloatVector x1 = FloatVector.fromArray(SPECIES, input, at + stride + k);
            FloatVector x2 = FloatVector.fromArray(SPECIES, input, at + 2 * stride + k);
            FloatVector x3 = FloatVector.fromArray(SPECIES, input, at + 3 * stride + k);
            re0 = x0.fma(re, re0);
            im0 = x0.fma(im, im0);
            re1 = x1.fma(re, re1);
            im1 = x1.fma(im, im1);
            re2 = x2.fma(re, re2);
            im2 = x2.fma(im, im2);
            re3 = x3.fma(re, re3);
            im3 = x3.fma(im, im3);
        }
        re0.intoArray(sums.re, to);
        im0.intoArray(sums.im, to);
        re1.intoArray(sums.re, to + LANES);
        im1.intoArray(sums.im, to + LANES);
        re2.intoArray(sums.re, to + 2 * LANES);
        im2.intoArray(sums.im, to + 2 * LANES);
        re3.intoArray(sums.re, to + 3 * LANES);
        im3.intoArray(sums.im, to + 3 * LANES);
    }
}
