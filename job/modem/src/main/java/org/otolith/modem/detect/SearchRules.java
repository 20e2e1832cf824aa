package org.otolith.modem.detect;

import org.otolith.modem.dsp.ComplexArray;

/** The threshold and the Doppler grid of equation 4, which {@link GoldSearch} and {@link ReplicaSearch} share. */
final class SearchRules {
    /** For one hydrophone, over all users. A false alarm costs a channel fit and is then dropped. */
    private static final double FALSE_ALARMS_PER_S = 0.2;

    /**
     * The Doppler bins' spacing times the packet's length. Half-way between two bins, 3.5 dB is lost, of 10 dB to spare
     * on a faint packet.
     */
    static final double DOPPLER_STEP_CYCLES = 0.95;

    /** Of a window's energy. It keeps rounding errors from counting where there is silence. */
    static final double ENERGY_FLOOR_SHARE = 1e-4;

    /** A sender whose carrier turns by less within a packet lies still. At this, the middle bin loses 1.3 dB. */
    static final double STILL_CYCLES = 0.3;

    private SearchRules() {}

    /** How many bins on each side of zero hold the shifts up to this, as well as the middle bin holds a still one. */
    static int binsFor(float dopplerHz, double stepHz, int binsEachSide) {
        return (int) Math.min(binsEachSide, Math.ceil(dopplerHz / stepHz - STILL_CYCLES / DOPPLER_STEP_CYCLES));
    }

    /** The right side of equation 4. */
    static float threshold(int users, int bins, int basebandRateHz) {
        return (float) Math.log((double) users * bins * basebandRateHz / FALSE_ALARMS_PER_S);
    }

    /** Jacobsen's estimator: how many bins off the middle one a peak lies, from the correlations in three. */
    static double betweenBins(ComplexArray three) {
        double curveRe = 2.0 * three.re[1] - three.re[0] - three.re[2];
        double curveIm = 2.0 * three.im[1] - three.im[0] - three.im[2];
        double slopeRe = (double) three.re[0] - three.re[2];
        double slopeIm = (double) three.im[0] - three.im[2];
        double offset = (slopeRe * curveRe + slopeIm * curveIm) / (curveRe * curveRe + curveIm * curveIm);
        return Math.abs(offset) <= 1 ? offset : 0;
    }
}
