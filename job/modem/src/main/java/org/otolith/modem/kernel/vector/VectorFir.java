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
            addLanes(out, i, BATCH);
        }
        // The same loop serves the remainder, so an output does not depend on its place in a batch.
        for (; i < count; i++) {
            accumulate(input, first + i * stride, 0);
            addLanes(out, i, 1);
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

    /**
     * In lane order: that of {@code reduceLanes} is unspecified, and changes when the JIT compiles it. The eight sums
     * advance together, so that none waits for its own last addition.
     */
    private void addLanes(ComplexArray out, int index, int count) {
        float[] lanes = partial;
        float re0 = 0;
        float im0 = 0;
        float re1 = 0;
        float im1 = 0;
        float re2 = 0;
        float im2 = 0;
        float re3 = 0;
        float im3 = 0;
        for (int lane = 0; lane < LANES; lane++) {
            re0 += lanes[lane];
            im0 += lanes[LANES + lane];
            re1 += lanes[2 * LANES + lane];
            im1 += lanes[3 * LANES + lane];
            re2 += lanes[4 * LANES + lane];
            im2 += lanes[5 * LANES + lane];
            re3 += lanes[6 * LANES + lane];
            im3 += lanes[7 * LANES + lane];
        }
        out.set(index, re0, im0);
        if (count == BATCH) {
            out.set(index + 1, re1, im1);
            out.set(index + 2, re2, im2);
            out.set(index + 3, re3, im3);
        }
    }
}
