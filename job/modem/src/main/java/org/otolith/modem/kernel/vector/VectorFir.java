package org.otolith.modem.kernel.vector;

import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;

/** Four outputs a loop, so that each load of the taps feeds eight multiply-adds. */
final class VectorFir implements Kernels.Fir {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int BATCH = 4;

    /** Outputs whose lanes are summed together, few enough to stay in the first-level cache. */
    private static final int CHUNK = 128;

    private static final VectorShuffle<Float> EVEN = VectorShuffle.fromOp(SPECIES, i -> (2 * i) % LANES);
    private static final VectorShuffle<Float> ODD = VectorShuffle.fromOp(SPECIES, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Float> UPPER_HALF = VectorMask.fromLong(SPECIES, -1L << (LANES / 2));

    private final ComplexArray taps;
    private final ComplexArray sums = new ComplexArray((CHUNK + BATCH) * LANES);

    VectorFir(ComplexArray taps) {
        this.taps = taps.slice(0, SPECIES.loopBound(taps.length() + LANES - 1));
    }

    @Override
    public void filter(float[] input, int first, int stride, int count, ComplexArray out) {
        // The only indices here that come from a stream; the launcher turns the checks of each load off.
        Objects.checkFromIndexSize(first, Math.max(0, count - 1) * stride + taps.length(), input.length);
        for (int done = 0; done < count; done += CHUNK) {
            int outputs = Math.min(CHUNK, count - done);
            int i = 0;
            for (; i + BATCH <= outputs; i += BATCH) {
                accumulate(input, first + (done + i) * stride, stride, i * LANES);
            }
            // The same loop serves the remainder, so an output does not depend on its place in a batch.
            for (; i < outputs; i++) {
                accumulate(input, first + (done + i) * stride, 0, i * LANES);
            }
            for (int width = LANES; width > 1; width /= 2) {
                halve(sums.re, outputs * width);
                halve(sums.im, outputs * width);
            }
            System.arraycopy(sums.re, 0, out.re, done, outputs);
            System.arraycopy(sums.im, 0, out.im, done, outputs);
        }
    }

    private void accumulate(float[] input, int at, int stride, int to) {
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

    /**
     * Adds neighbours, in place. Repeated, it sums each vector's lanes in one fixed order; that of {@code reduceLanes}
     * is unspecified, and changes when the JIT compiles it.
     */
    private static void halve(float[] values, int count) {
        for (int i = 0; i < count; i += 2 * LANES) {
            FloatVector low = FloatVector.fromArray(SPECIES, values, i);
            FloatVector high = FloatVector.fromArray(SPECIES, values, i + LANES);
            FloatVector even = low.rearrange(EVEN).blend(high.rearrange(EVEN), UPPER_HALF);
            FloatVector odd = low.rearrange(ODD).blend(high.rearrange(ODD), UPPER_HALF);
            even.add(odd).intoArray(values, i / 2);
        }
    }
}
