package org.otolith.modem.kernel;

import org.otolith.modem.dsp.ComplexArray;

/** {@link Algebra} in scalar loops, with no SIMD vectors. */
public final class PlainAlgebra implements Algebra {
    @Override
    public void multiply(ComplexArray a, ComplexArray b, ComplexArray out) {
        out.setProduct(a, b);
    }

    @Override
    public void correlate(ComplexArray a, ComplexArray b, ComplexArray out) {
        out.setConjugateProduct(a, b);
    }

    @Override
    public void weigh(ComplexArray a, float[] gains, ComplexArray out) {
        for (int i = 0; i < out.length(); i++) {
            out.re[i] = a.re[i] * gains[i];
            out.im[i] = a.im[i] * gains[i];
        }
    }

    @Override
    public void addScaled(ComplexArray a, float gain, ComplexArray b, ComplexArray out) {
        for (int i = 0; i < out.length(); i++) {
            out.re[i] = a.re[i] + gain * b.re[i];
            out.im[i] = a.im[i] + gain * b.im[i];
        }
    }

    @Override
    public void power(ComplexArray a, float[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = a.power(i);
        }
    }

    @Override
    public float peak(float[] a) {
        float peak = 0;
        for (float value : a) {
            peak = Math.max(peak, Math.abs(value));
        }
        return peak;
    }

    @Override
    public float dot(float[] a, float[] b) {
        float sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
