package org.otolith.modem.kernel.vector;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;

/** {@link Algebra} one SIMD vector at a time, with a scalar loop for the remainder. */
final class VectorAlgebra implements Algebra {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    private final float[] lanes = new float[LANES];

    @Override
    public void multiply(ComplexArray a, ComplexArray b, ComplexArray out) {
        product(a, b, 1, out);
    }

    @Override
    public void correlate(ComplexArray a, ComplexArray b, ComplexArray out) {
        product(a, b, -1, out);
    }

    private static void product(ComplexArray a, ComplexArray b, float sign, ComplexArray out) {
        int i = 0;
        for (int end = SPECIES.loopBound(out.length()); i < end; i += LANES) {
            FloatVector ar = FloatVector.fromArray(SPECIES, a.re, i);
            FloatVector ai = FloatVector.fromArray(SPECIES, a.im, i);
            FloatVector br = FloatVector.fromArray(SPECIES, b.re, i);
            FloatVector bi = FloatVector.fromArray(SPECIES, b.im, i).mul(sign);
            ar.mul(br).sub(ai.mul(bi)).intoArray(out.re, i);
            ar.mul(bi).add(ai.mul(br)).intoArray(out.im, i);
        }
        for (; i < out.length(); i++) {
            float bi = sign * b.im[i];
            out.set(i, a.re[i] * b.re[i] - a.im[i] * bi, a.re[i] * bi + a.im[i] * b.re[i]);
        }
    }

    @Override
    public void weigh(ComplexArray a, float[] gains, ComplexArray out) {
        int i = 0;
        for (int end = SPECIES.loopBound(out.length()); i < end; i += LANES) {
            FloatVector gain = FloatVector.fromArray(SPECIES, gains, i);
            FloatVector.fromArray(SPECIES, a.re, i).mul(gain).intoArray(out.re, i);
            FloatVector.fromArray(SPECIES, a.im, i).mul(gain).intoArray(out.im, i);
        }
        for (; i < out.length(); i++) {
            out.set(i, a.re[i] * gains[i], a.im[i] * gains[i]);
        }
    }

    @Override
    public void addScaled(ComplexArray a, float gain, ComplexArray b, ComplexArray out) {
        addScaled(a.re, gain, b.re, out.re);
        addScaled(a.im, gain, b.im, out.im);
    }

    private static void addScaled(float[] a, float gain, float[] b, float[] out) {
        int i = 0;
        for (int end = SPECIES.loopBound(out.length); i < end; i += LANES) {
            FloatVector.fromArray(SPECIES, b, i)
                    .mul(gain)
                    .add(FloatVector.fromArray(SPECIES, a, i))
                    .intoArray(out, i);
        }
        for (; i < out.length; i++) {
            out[i] = a[i] + gain * b[i];
        }
    }

    @Override
    public void power(ComplexArray a, float[] out) {
        int i = 0;
        for (int end = SPECIES.loopBound(out.length); i < end; i += LANES) {
            FloatVector re = FloatVector.fromArray(SPECIES, a.re, i);
            FloatVector im = FloatVector.fromArray(SPECIES, a.im, i);
            re.mul(re).add(im.mul(im)).intoArray(out, i);
        }
        for (; i < out.length; i++) {
            out[i] = a.power(i);
        }
    }

    /** It compares and blends, because the maximum of floats takes several instructions to handle NaN. */
    @Override
    public float peak(float[] a) {
        int end = SPECIES.loopBound(a.length);
        FloatVector peaks = FloatVector.zero(SPECIES);
        for (int i = 0; i < end; i += LANES) {
            FloatVector magnitudes = FloatVector.fromArray(SPECIES, a, i).abs();
            peaks = peaks.blend(magnitudes, peaks.lt(magnitudes));
        }
        peaks.intoArray(lanes, 0);
        float peak = 0;
        for (float lane : lanes) {
            peak = Math.max(peak, lane);
        }
        for (int i = end; i < a.length; i++) {
            peak = Math.max(peak, Math.abs(a[i]));
        }
        return peak;
    }

    @Override
    public float dot(float[] a, float[] b) {
        int end = SPECIES.loopBound(a.length);
        FloatVector sums = FloatVector.zero(SPECIES);
        // Two sums, since each step of one waits for the last.
        FloatVector others = sums;
        int at = 0;
        for (; at < end - LANES; at += 2 * LANES) {
            sums = FloatVector.fromArray(SPECIES, a, at).fma(FloatVector.fromArray(SPECIES, b, at), sums);
            others = FloatVector.fromArray(SPECIES, a, at + LANES)
                    .fma(FloatVector.fromArray(SPECIES, b, at + LANES), others);
        }
        sums.add(others).intoArray(lanes, 0);
        float sum = 0;
        for (float lane : lanes) {
            sum += lane;
        }
        for (int i = at; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
