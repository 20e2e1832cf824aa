package org.otolith.modem.inspect;

import org.otolith.modem.dsp.ComplexArray;

/** Finds the filter that best turns a known input into an observed output, by least squares. */
final class Toeplitz {
    /** Added to the diagonal, as a share of it, since the input's spectrum may have nulls. */
    private static final double LOADING = 1e-6;

    private final ComplexArray input;
    private final int taps;
    private final double[] autoRe;
    private final double[] autoIm;

    /** The output must hold the whole convolution. Only then are the normal equations a Toeplitz system. */
    Toeplitz(ComplexArray input, int outputs) {
        this.input = input;
        taps = outputs - input.length() + 1;
        autoRe = new double[taps];
        autoIm = new double[taps];
        correlate(input, autoRe, autoIm);
        autoRe[0] *= 1 + LOADING;
    }

    static ComplexArray convolve(ComplexArray filter, ComplexArray signal) {
        ComplexArray out = new ComplexArray(filter.length() + signal.length() - 1);
        for (int k = 0; k < filter.length(); k++) {
            float re = filter.re[k];
            float im = filter.im[k];
            for (int n = 0; n < signal.length(); n++) {
                out.re[k + n] += re * signal.re[n] - im * signal.im[n];
                out.im[k + n] += re * signal.im[n] + im * signal.re[n];
            }
        }
        return out;
    }

    /** What a filter of the input leaves of an output. */
    ComplexArray residual(ComplexArray output, ComplexArray filter) {
        ComplexArray residual = output.copy();
        residual.add(convolve(filter, input), 0, -1);
        return residual;
    }

    /** Levinson's recursion. Each step grows the predictor {@code a} and the solution {@code h} by one tap. */
    ComplexArray filter(ComplexArray output) {
        double[] crossRe = new double[taps];
        double[] crossIm = new double[taps];
        correlate(output, crossRe, crossIm);
        double[] aRe = new double[taps];
        double[] aIm = new double[taps];
        double[] hRe = new double[taps];
        double[] hIm = new double[taps];
        aRe[0] = 1;
        double error = autoRe[0];
        for (int m = 0; m < taps; m++) {
            double reflectRe = 0;
            double reflectIm = 0;
            double missRe = crossRe[m];
            double missIm = crossIm[m];
            for (int k = 0; k < m; k++) {
                reflectRe -= autoRe[m - k] * aRe[k] - autoIm[m - k] * aIm[k];
                reflectIm -= autoRe[m - k] * aIm[k] + autoIm[m - k] * aRe[k];
                missRe -= autoRe[m - k] * hRe[k] - autoIm[m - k] * hIm[k];
                missIm -= autoRe[m - k] * hIm[k] + autoIm[m - k] * hRe[k];
            }
            reflectRe /= error;
            reflectIm /= error;
            reflect(aRe, aIm, m, reflectRe, reflectIm);
            error *= 1 - reflectRe * reflectRe - reflectIm * reflectIm;
            missRe /= error;
            missIm /= error;
            for (int k = 0; k <= m; k++) {
                hRe[k] += missRe * aRe[m - k] + missIm * aIm[m - k];
                hIm[k] += missIm * aRe[m - k] - missRe * aIm[m - k];
            }
        }
        ComplexArray filter = new ComplexArray(taps);
        for (int k = 0; k < taps; k++) {
            filter.set(k, hRe[k], hIm[k]);
        }
        return filter;
    }

    /** Adds to the predictor its own reversed conjugate, times a reflection coefficient. */
    private static void reflect(double[] re, double[] im, int order, double byRe, double byIm) {
        for (int low = 0, high = order; low <= high; low++, high--) {
            double lowRe = re[low];
            double lowIm = im[low];
            double highRe = re[high];
            double highIm = im[high];
            re[low] = lowRe + byRe * highRe + byIm * highIm;
            im[low] = lowIm + byIm * highRe - byRe * highIm;
            re[high] = highRe + byRe * lowRe + byIm * lowIm;
            im[high] = highIm + byIm * lowRe - byRe * lowIm;
        }
    }

    private void correlate(ComplexArray signal, double[] re, double[] im) {
        for (int lag = 0; lag < taps; lag++) {
            int count = Math.min(input.length(), signal.length() - lag);
            for (int n = 0; n < count; n++) {
                re[lag] += (double) signal.re[n + lag] * input.re[n] + (double) signal.im[n + lag] * input.im[n];
                im[lag] += (double) signal.im[n + lag] * input.re[n] - (double) signal.re[n + lag] * input.im[n];
            }
        }
    }
}
