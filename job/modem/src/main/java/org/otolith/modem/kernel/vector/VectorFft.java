package org.otolith.modem.kernel.vector;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;

/**
 * One FFT across all lanes of the SIMD vectors, decimating in frequency. A pass here is one stage of butterflies.
 *
 * <p>The first passes are radix 2 in Pease's constant geometry, so that one constant shuffle serves them all. They
 * leave an independent transform in each lane, which Stockham passes of radix 4 finish with no shuffle. The lanes are
 * then in bit-reversed order, which the last pass mends.
 */
final class VectorFft implements Fft {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int PAD = VectorKernels.PAD;
    private static final int LANE_BITS = Integer.numberOfTrailingZeros(LANES);
    private static final VectorShuffle<Float> LOWER_TWICE = VectorShuffle.fromOp(SPECIES, i -> i / 2);
    private static final VectorShuffle<Float> UPPER_TWICE = VectorShuffle.fromOp(SPECIES, i -> (LANES + i) / 2);
    private static final VectorShuffle<Float> BIT_REVERSED =
            VectorShuffle.fromOp(SPECIES, i -> Integer.reverse(i) >>> (32 - LANE_BITS));
    private static final VectorMask<Float> ODD_LANES = VectorMask.fromLong(SPECIES, 0xAAAA_AAAA_AAAA_AAAAL);

    private final int size;
    private final ComplexArray twiddles;
    private final ComplexArray[] laneTwiddles = new ComplexArray[LANE_BITS];

    /** The passes go between these two, whose vectors lie on cache lines as the caller's do not. */
    private final ComplexArray scratch;

    private final ComplexArray spare;

    VectorFft(int size) {
        this.size = size;
        twiddles = new ComplexArray(size);
        for (int k = 0; k < size; k++) {
            twiddles.set(k, Math.cos(2 * Math.PI * k / size), -Math.sin(2 * Math.PI * k / size));
        }
        for (int pass = 0; pass < LANE_BITS; pass++) {
            laneTwiddles[pass] = new ComplexArray(PAD + size / 2);
            for (int i = 0; i < size / 2; i++) {
                int k = (i >> pass) << pass;
                laneTwiddles[pass].set(PAD + i, twiddles.re[k], twiddles.im[k]);
            }
        }
        scratch = new ComplexArray(PAD + size);
        spare = new ComplexArray(PAD + size);
    }

    @Override
    public void forward(ComplexArray x) {
        transform(x.re, x.im, 1);
    }

    /** Swapping the real and imaginary parts turns the forward transform into the inverse. */
    @Override
    public void inverse(ComplexArray x) {
        transform(x.im, x.re, 1f / size);
    }

    private void transform(float[] re, float[] im, float gain) {
        ComplexArray from = scratch;
        ComplexArray to = spare;
        shuffledPass(re, im, 0, from, laneTwiddles[0]);
        int stride = 2;
        while (stride < size / 2) {
            if (stride < LANES) {
                shuffledPass(from.re, from.im, PAD, to, laneTwiddles[Integer.numberOfTrailingZeros(stride)]);
                stride *= 2;
            } else if (stride == size / 4) {
                passOfTwo(from.re, from.im, to.re, to.im);
                stride *= 2;
            } else {
                passOfFour(from.re, from.im, to.re, to.im, stride);
                stride *= 4;
            }
            ComplexArray done = to;
            to = from;
            from = done;
        }
        lastPass(from.re, re, gain);
        lastPass(from.im, im, gain);
    }

    private void shuffledPass(float[] re, float[] im, int first, ComplexArray to, ComplexArray turns) {
        int half = size / 2;
        float[] toRe = to.re;
        float[] toIm = to.im;
        float[] cos = turns.re;
        float[] sin = turns.im;
        for (int i = 0; i < half; i += LANES) {
            FloatVector ar = FloatVector.fromArray(SPECIES, re, first + i);
            FloatVector ai = FloatVector.fromArray(SPECIES, im, first + i);
            FloatVector br = FloatVector.fromArray(SPECIES, re, first + half + i);
            FloatVector bi = FloatVector.fromArray(SPECIES, im, first + half + i);
            FloatVector wr = FloatVector.fromArray(SPECIES, cos, PAD + i);
            FloatVector wi = FloatVector.fromArray(SPECIES, sin, PAD + i);
            FloatVector sr = ar.add(br);
            FloatVector si = ai.add(bi);
            FloatVector xr = ar.sub(br);
            FloatVector xi = ai.sub(bi);
            FloatVector dr = xr.mul(wr).sub(xi.mul(wi));
            FloatVector di = xr.fma(wi, xi.mul(wr));
            sr.rearrange(LOWER_TWICE)
                    .blend(dr.rearrange(LOWER_TWICE), ODD_LANES)
                    .intoArray(toRe, PAD + 2 * i);
            sr.rearrange(UPPER_TWICE)
                    .blend(dr.rearrange(UPPER_TWICE), ODD_LANES)
                    .intoArray(toRe, PAD + 2 * i + LANES);
            si.rearrange(LOWER_TWICE)
                    .blend(di.rearrange(LOWER_TWICE), ODD_LANES)
                    .intoArray(toIm, PAD + 2 * i);
            si.rearrange(UPPER_TWICE)
                    .blend(di.rearrange(UPPER_TWICE), ODD_LANES)
                    .intoArray(toIm, PAD + 2 * i + LANES);
        }
    }

    private void passOfFour(float[] re, float[] im, float[] toRe, float[] toIm, int stride) {
        int quarter = size / 4;
        float[] cosines = twiddles.re;
        float[] sines = twiddles.im;
        for (int i = PAD; i < PAD + quarter; i += LANES) {
            int t = (i - PAD) & -stride;
            int to = i + 3 * t;
            FloatVector ar = FloatVector.fromArray(SPECIES, re, i);
            FloatVector ai = FloatVector.fromArray(SPECIES, im, i);
            FloatVector br = FloatVector.fromArray(SPECIES, re, i + quarter);
            FloatVector bi = FloatVector.fromArray(SPECIES, im, i + quarter);
            FloatVector cr = FloatVector.fromArray(SPECIES, re, i + 2 * quarter);
            FloatVector ci = FloatVector.fromArray(SPECIES, im, i + 2 * quarter);
            FloatVector dr = FloatVector.fromArray(SPECIES, re, i + 3 * quarter);
            FloatVector di = FloatVector.fromArray(SPECIES, im, i + 3 * quarter);
            FloatVector acr = ar.add(cr);
            FloatVector aci = ai.add(ci);
            FloatVector bdr = br.add(dr);
            FloatVector bdi = bi.add(di);
            acr.add(bdr).intoArray(toRe, to);
            aci.add(bdi).intoArray(toIm, to);
            FloatVector xr = acr.sub(bdr);
            FloatVector xi = aci.sub(bdi);
            FloatVector cos = FloatVector.broadcast(SPECIES, cosines[2 * t]);
            FloatVector sin = FloatVector.broadcast(SPECIES, sines[2 * t]);
            xr.mul(cos).sub(xi.mul(sin)).intoArray(toRe, to + 2 * stride);
            xr.fma(sin, xi.mul(cos)).intoArray(toIm, to + 2 * stride);
            acr = ar.sub(cr);
            aci = ai.sub(ci);
            bdr = br.sub(dr);
            bdi = bi.sub(di);
            xr = acr.add(bdi);
            xi = aci.sub(bdr);
            cos = FloatVector.broadcast(SPECIES, cosines[t]);
            sin = FloatVector.broadcast(SPECIES, sines[t]);
            xr.mul(cos).sub(xi.mul(sin)).intoArray(toRe, to + stride);
            xr.fma(sin, xi.mul(cos)).intoArray(toIm, to + stride);
            xr = acr.sub(bdi);
            xi = aci.add(bdr);
            cos = FloatVector.broadcast(SPECIES, cosines[3 * t]);
            sin = FloatVector.broadcast(SPECIES, sines[3 * t]);
            xr.mul(cos).sub(xi.mul(sin)).intoArray(toRe, to + 3 * stride);
            xr.fma(sin, xi.mul(cos)).intoArray(toIm, to + 3 * stride);
        }
    }

    /** The last pass but one, for sizes that radix 4 does not divide. Its twiddles are 1 and −j. */
    private void passOfTwo(float[] re, float[] im, float[] toRe, float[] toIm) {
        int quarter = size / 4;
        for (int i = PAD; i < PAD + quarter; i += LANES) {
            FloatVector ar = FloatVector.fromArray(SPECIES, re, i);
            FloatVector ai = FloatVector.fromArray(SPECIES, im, i);
            FloatVector br = FloatVector.fromArray(SPECIES, re, i + quarter);
            FloatVector bi = FloatVector.fromArray(SPECIES, im, i + quarter);
            FloatVector cr = FloatVector.fromArray(SPECIES, re, i + 2 * quarter);
            FloatVector ci = FloatVector.fromArray(SPECIES, im, i + 2 * quarter);
            FloatVector dr = FloatVector.fromArray(SPECIES, re, i + 3 * quarter);
            FloatVector di = FloatVector.fromArray(SPECIES, im, i + 3 * quarter);
            ar.add(cr).intoArray(toRe, i);
            ai.add(ci).intoArray(toIm, i);
            ar.sub(cr).intoArray(toRe, i + quarter);
            ai.sub(ci).intoArray(toIm, i + quarter);
            br.add(dr).intoArray(toRe, i + 2 * quarter);
            bi.add(di).intoArray(toIm, i + 2 * quarter);
            bi.sub(di).intoArray(toRe, i + 3 * quarter);
            dr.sub(br).intoArray(toIm, i + 3 * quarter);
        }
    }

    private void lastPass(float[] from, float[] to, float gain) {
        int half = size / 2;
        for (int i = 0; i < half; i += LANES) {
            FloatVector a = FloatVector.fromArray(SPECIES, from, PAD + i);
            FloatVector b = FloatVector.fromArray(SPECIES, from, PAD + half + i);
            a.add(b).mul(gain).rearrange(BIT_REVERSED).intoArray(to, i);
            a.sub(b).mul(gain).rearrange(BIT_REVERSED).intoArray(to, half + i);
        }
    }
}
