package org.otolith.modem.kernel;

import org.otolith.modem.dsp.ComplexArray;

/** Sample-by-sample arithmetic over the length of the output, or of the first argument. An output may be an input. */
public interface Algebra {
    /** out = a · b. */
    void multiply(ComplexArray a, ComplexArray b, ComplexArray out);

    /** out = a · conj(b). */
    void correlate(ComplexArray a, ComplexArray b, ComplexArray out);

    /** out = a · gains. */
    void weigh(ComplexArray a, float[] gains, ComplexArray out);

    /** out = a + gain · b. */
    void addScaled(ComplexArray a, float gain, ComplexArray b, ComplexArray out);

    /** out = |a|². */
    void power(ComplexArray a, float[] out);

    /** The largest |a|. */
    float peak(float[] a);

    /** Σ a · b. */
    float dot(float[] a, float[] b);

    /** The real part of Σ a · conj(b). */
    default float dot(ComplexArray a, ComplexArray b) {
        return dot(a.re, b.re) + dot(a.im, b.im);
    }
}
