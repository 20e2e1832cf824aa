package org.otolith.modem.kernel.vector;

import java.util.Arrays;
import java.util.Objects;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.BandPass;
import org.otolith.modem.kernel.Kernels;

/**
 * Four outputs a loop, which share each load of the taps. Where the carrier repeats within three vectors, as 32 kHz
 * does at 96, 192 and 384 kHz, the samples at one phase of it are summed first. That halves the multiplications.
 */
final class VectorFir implements Kernels.Fir {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int BATCH = 4;
    private static final int FOLD = 3 * LANES;

    /** Outputs whose lanes are summed together, few enough to stay in the first-level cache. */
    private static final int CHUNK = 128;

    private static final VectorShuffle<Float> EVEN = VectorShuffle.fromOp(SPECIES, i -> (2 * i) % LANES);
    private static final VectorShuffle<Float> ODD = VectorShuffle.fromOp(SPECIES, i -> (2 * i + 1) % LANES);
    private static final VectorMask<Float> UPPER_HALF = VectorMask.fromLong(SPECIES, -1L << (LANES / 2));

    /** If the carrier repeats, one fold of it alone. */
    private final ComplexArray taps;

    /** Empty unless it repeats. */
    private final float[] envelope;

    private final ComplexArray sums = new ComplexArray((CHUNK + BATCH) * LANES);

    VectorFir(BandPass filter) {
        int length = filter.envelope.length;
        while (length > 1 && filter.envelope[length - 1] == 0) {
            length--;
        }
        double halfTurns = filter.radiansPerSample * FOLD / Math.PI;
        if (FOLD <= SLACK && Math.abs(halfTurns - Math.rint(halfTurns)) < 1e-9) {
            float[] ones = new float[FOLD];
            Arrays.fill(ones, 1);
            taps = filter.onCarrier(ones);
            envelope = new float[(length + FOLD - 1) / FOLD * FOLD];
            for (int k = 0; k < length; k++) {
                envelope[k] = k / FOLD * Math.round(halfTurns) % 2 == 0 ? filter.envelope[k] : -filter.envelope[k];
            }
        } else {
            taps = filter.taps().slice(0, SPECIES.loopBound(length + LANES - 1));
            envelope = new float[0];
        }
    }

    @Override
    public void filter(float[] input, int first, int stride, int count, ComplexArray out) {
        // The only indices here that come from a stream; the launcher turns the checks of each load off.
        Objects.checkFromIndexSize(
                first, Math.max(0, count - 1) * stride + Math.max(taps.length(), envelope.length), input.length);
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
        if (envelope.length > 0) {
            accumulateFolded(input, at, stride, to);
        } else {
            accumulateWhole(input, at, stride, to);
        }
    }

    private void accumulateFolded(float[] input, int at, int stride, int to) {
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
            float[] carrier = part == 0 ? taps.re : taps.im;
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

    private void accumulateWhole(float[] input, int at, int stride, int to) {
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
