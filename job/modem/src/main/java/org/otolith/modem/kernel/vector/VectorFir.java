package org.otolith.modem.kernel.vector;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;

/** Four outputs a loop, so that each load of the taps feeds eight multiply-adds. */
final class VectorFir implements Kernels.Fir {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int BATCH = 4;

    private final ComplexArray taps;
    private final float[] partial = new float[2 * BATCH * LANES];

    VectorFir(ComplexArray taps) {
        this.taps = taps.slice(0, SPECIES.loopBound(taps.length() + LANES - 1));
    }

    @Override
    public void filter(float[] input, int first, int stride, int count, ComplexArray out) {
        // The only indices here that come from a stream; the launcher turns the checks of each load off.
        Objects.checkFromIndexSize(first, Math.max(0, count - 1) * stride + taps.length(), input.length);
        int i = 0;
        for (; i + BATCH <= count; i += BATCH) {
            accumulate(input, first + i * stride, stride);
            for (int b = 0; b < BATCH; b++) {
                addLanes(b, out, i + b);
            }
        }
        // The same loop serves the remainder, so an output does not depend on its place in a batch.
        for (; i < count; i++) {
            accumulate(input, first + i * stride, 0);
            addLanes(0, out, i);
        }
    }

    private void accumulate(float[] input, int at, int stride) {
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
        re0.intoArray(partial, 0);
        im0.intoArray(partial, LANES);
        re1.intoArray(partial, 2 * LANES);
        im1.intoArray(partial, 3 * LANES);
        re2.intoArray(partial, 4 * LANES);
        im2.intoArray(partial, 5 * LANES);
        re3.intoArray(partial, 6 * LANES);
        im3.intoArray(partial, 7 * LANES);
    }

    /** In lane order: that of {@code reduceLanes} is unspecified, and changes when the JIT compiles it. */
    private void addLanes(int slot, ComplexArray out, int index) {
        float re = 0;
        float im = 0;
        for (int lane = 0; lane < LANES; lane++) {
            re += partial[2 * slot * LANES + lane];
            im += partial[(2 * slot + 1) * LANES + lane];
        }
        out.re[index] = re;
        out.im[index] = im;
    }
}
