package org.otolith.modem.notch;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;

/** The power spectrum of the latest frame. Bin 0 is the carrier. */
final class FrameSpectrum {
    /** Lines are looked for this far from the carrier: the widest band that a roll-off allows, and a little. */
    static final int REACH_BINS = 25 * ToneNotch.FRAME / 64;

    /** The flat part of the band, on each side. */
    private static final int BAND_BINS = ToneNotch.FRAME / 4;

    /** The mean of an exponential variable over its geometric mean, as a float's bits give that. */
    private static final float MEAN_OVER_GEOMETRIC = 1.78f;

    /** The Hann window's noise bandwidth, in bins. */
    private static final float WINDOW_BINS = 1.5f;

    /** The mean power of a bin in the band, which a few lines hardly move. */
    float floor;

    /** The highest power of any bin. */
    float peak;

    private final Algebra algebra;
    private final float[] power = new float[ToneNotch.FRAME];

    FrameSpectrum(Algebra algebra) {
        this.algebra = algebra;
    }

    /** Takes the transform of a frame under a Hann window. */
    void take(ComplexArray transform) {
        algebra.power(transform, power);
        peak = algebra.peak(power);
        // A float's bits are nearly its logarithm.
        long bits = 0;
        for (int k = 0; k < BAND_BINS; k++) {
            bits += (long) Float.floatToRawIntBits(power[k]) + Float.floatToRawIntBits(power[power.length - 1 - k]);
        }
        floor = MEAN_OVER_GEOMETRIC * Float.intBitsToFloat((int) (bits / (2 * BAND_BINS)));
        floor = Math.max(floor, Math.max(1e-12f * peak, 1e-30f));
    }

    float power(int bin) {
        return power[bin & (power.length - 1)];
    }

    /** That of a line at a bin's middle, wherever near this bin it lies. */
    float amplitude(int bin) {
        return (float) Math.sqrt((power(bin - 1) + power(bin) + power(bin + 1)) / WINDOW_BINS);
    }

    /** The peak that a line with all the band's power would have. */
    float bandPower() {
        return floor * bandOverFloor();
    }

    static float bandOverFloor() {
        return 2 * BAND_BINS / WINDOW_BINS;
    }

    int strongestNear(int bin, int reach) {
        int best = bin;
        for (int other = bin - reach; other <= bin + reach; other++) {
            best = power(other) > power(best) && Math.abs(other) <= REACH_BINS ? other : best;
        }
        return best;
    }

    /** Exact for a steady tone under a Hann window. */
    float peakBetweenBins(int bin) {
        double below = Math.sqrt(power(bin - 1));
        double above = Math.sqrt(power(bin + 1));
        double offset = 2 * (above - below) / (below + 2 * Math.sqrt(power(bin)) + above);
        return bin + (float) Math.max(-0.5, Math.min(0.5, offset));
    }
}
