package org.otolith.modem.dsp;

import java.util.Arrays;

/** Complex samples with the real and imaginary parts apart, the layout that loops vectorise on. */
public final class ComplexArray {
    public final float[] re;
    public final float[] im;

    public ComplexArray(int length) {
        this(new float[length], new float[length]);
    }

    /** Takes over two arrays of one length. */
    public ComplexArray(float[] re, float[] im) {
        this.re = re;
        this.im = im;
    }

    public int length() {
        return re.length;
    }

    public void set(int i, double real, double imaginary) {
        re[i] = (float) real;
        im[i] = (float) imaginary;
    }

    public float power(int i) {
        return re[i] * re[i] + im[i] * im[i];
    }

    /** The mean power of samples {@code from} up to {@code to}. */
    public double meanPower(int from, int to) {
        double sum = 0;
        int i = from;
        // Each addition waits for the last, so fewer of them run faster.
        for (; i + 4 <= to; i += 4) {
            sum += (exactPower(i) + exactPower(i + 1)) + (exactPower(i + 2) + exactPower(i + 3));
        }
        for (; i < to; i++) {
            sum += exactPower(i);
        }
        return sum / (to - from);
    }

    private double exactPower(int i) {
        return (double) re[i] * re[i] + (double) im[i] * im[i];
    }

    /** The power of two that brings the RMS near 1. It changes no digit, and keeps products inside a float's range. */
    public float normalizingScale() {
        return Math.scalb(1f, -Math.max(-60, Math.getExponent(Math.sqrt(meanPower(0, length())))));
    }

    public void clear() {
        Arrays.fill(re, 0);
        Arrays.fill(im, 0);
    }

    public ComplexArray copy() {
        return slice(0, length());
    }

    public ComplexArray conjugate() {
        ComplexArray conjugate = copy();
        for (int i = 0; i < im.length; i++) {
            conjugate.im[i] = -im[i];
        }
        return conjugate;
    }

    /** A copy of {@code count} samples, with zeros for those that lie outside this array. */
    public ComplexArray slice(int from, int count) {
        ComplexArray slice = new ComplexArray(count);
        slice.place(this, -from);
        return slice;
    }

    /** Overwrites this array with {@code other}, laid with its sample 0 at {@code at}, where the two overlap. */
    public void place(ComplexArray other, int at) {
        int from = Math.max(0, at);
        int count = Math.min(length(), at + other.length()) - from;
        if (count > 0) {
            System.arraycopy(other.re, from - at, re, from, count);
            System.arraycopy(other.im, from - at, im, from, count);
        }
    }

    /** Adds {@code gain} times {@code other}, laid with its sample 0 at {@code at}, where the two overlap. */
    public void add(ComplexArray other, int at, float gain) {
        int to = Math.min(length(), at + other.length());
        for (int i = Math.max(0, at); i < to; i++) {
            re[i] += gain * other.re[i - at];
            im[i] += gain * other.im[i - at];
        }
    }

    public void scale(float gain) {
        for (int i = 0; i < re.length; i++) {
            re[i] *= gain;
            im[i] *= gain;
        }
    }

    /** Sets this to a · b. Either may be this array. */
    public void setProduct(ComplexArray a, ComplexArray b) {
        for (int i = 0; i < re.length; i++) {
            float real = a.re[i] * b.re[i] - a.im[i] * b.im[i];
            im[i] = a.re[i] * b.im[i] + a.im[i] * b.re[i];
            re[i] = real;
        }
    }

    /** Sets this to a · conj(b). Either may be this array. */
    public void setConjugateProduct(ComplexArray a, ComplexArray b) {
        for (int i = 0; i < re.length; i++) {
            float real = a.re[i] * b.re[i] + a.im[i] * b.im[i];
            im[i] = a.im[i] * b.re[i] - a.re[i] * b.im[i];
            re[i] = real;
        }
    }

    /** Fills this with every second sample of {@code source}, starting at {@code phase}. */
    public void setDecimated(ComplexArray source, int phase) {
        for (int i = 0; i < re.length; i++) {
            re[i] = source.re[2 * i + phase];
            im[i] = source.im[2 * i + phase];
        }
    }

    /** Writes {@code source} to every second sample of this array, starting at {@code phase}. */
    public void interleave(ComplexArray source, int phase) {
        for (int i = 0; i < source.length(); i++) {
            re[2 * i + phase] = source.re[i];
            im[2 * i + phase] = source.im[i];
        }
    }

    /** Multiplies sample i by exp(j · radiansPerSample · (i − pivot)). */
    public void rotate(double radiansPerSample, double pivot) {
        double stepRe = Math.cos(radiansPerSample);
        double stepIm = Math.sin(radiansPerSample);
        double turnRe = Math.cos(radiansPerSample * pivot);
        double turnIm = -Math.sin(radiansPerSample * pivot);
        for (int i = 0; i < re.length; i++) {
            set(i, re[i] * turnRe - im[i] * turnIm, re[i] * turnIm + im[i] * turnRe);
            double next = turnRe * stepRe - turnIm * stepIm;
            turnIm = turnRe * stepIm + turnIm * stepRe;
            turnRe = next;
        }
    }

    /** The index of the sample with the most power. */
    public int strongest() {
        int best = 0;
        for (int i = 1; i < re.length; i++) {
            if (power(i) > power(best)) {
                best = i;
            }
        }
        return best;
    }

    /** The same, with each sample's power multiplied by its gain. */
    public int strongest(float[] gains) {
        int best = 0;
        float most = 0;
        for (int i = 0; i < re.length; i++) {
            if (gains[i] > 0 && gains[i] * power(i) > most) {
                most = gains[i] * power(i);
                best = i;
            }
        }
        return best;
    }
}
