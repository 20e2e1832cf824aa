package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;

/**
 * Dichotomous frequency estimation (Zakharov and Tozer, 1999): climbs the periodogram of y(n)·ŝ*(n) in steps that
 * halve. It reaches half a Doppler bin each way.
 */
record FineDopplerEstimator(double packetSeconds) {
    private static final int HALVINGS = 9;

    /** Over a twentieth of a packet the phase moves too little to matter, so each is summed once. */
    private static final int PARTS = 20;

    /** The frequency that is left in the equalised symbols. */
    double estimateHz(ComplexArray equalized, ComplexArray sent) {
        ComplexArray product = new ComplexArray(equalized.length());
        product.setConjugateProduct(equalized, sent);
        ComplexArray parts = new ComplexArray(PARTS);
        for (int n = 0; n < product.length(); n++) {
            parts.re[n * PARTS / product.length()] += product.re[n];
            parts.im[n * PARTS / product.length()] += product.im[n];
        }
        double hz = 0;
        double stepHz = 0.25 / packetSeconds;
        for (int i = 0; i < HALVINGS; i++, stepHz /= 2) {
            hz += periodogram(parts, hz + stepHz) > periodogram(parts, hz - stepHz) ? stepHz : -stepHz;
        }
        return hz;
    }

    private double periodogram(ComplexArray parts, double hz) {
        ComplexArray turned = parts.copy();
        turned.rotate(-2 * Math.PI * hz * packetSeconds / PARTS, 0);
        double re = 0;
        double im = 0;
        for (int i = 0; i < PARTS; i++) {
            re += turned.re[i];
            im += turned.im[i];
        }
        return re * re + im * im;
    }
}
