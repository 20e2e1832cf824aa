package org.otolith.modem.decode;

/**
 * Step 7, equation 12. The waveform has no scrambler, so a payload of mostly zeros sends data with a mean. That is a
 * tone at the carrier, the same for every user, and it disturbs other packets most. The mean can be measured long
 * before the packet decodes, so the tone is cancelled early. It assumes that the interleaver spreads the mean evenly.
 */
public final class CarrierTone {
    /** Random data passes this many standard deviations once in 16,000 packets, and is little harmed then. */
    private static final float DEVIATIONS = 4;

    /** The tone alone makes no symbol certain. More cancels the tone deeper, and the ones less. */
    private static final float MAX_MEAN = 0.9f;

    /** Summed over the symbols. It keeps the step finite when all are certain. */
    private static final float MIN_VARIANCE = 1e-3f;

    private CarrierTone() {}

    /** Whether a mean over this many symbols, each with this variance, is more than chance. */
    public static boolean isPresent(float mean, int symbols, float variance) {
        return mean * mean * symbols > DEVIATIONS * DEVIATIONS * variance;
    }

    /**
     * Adds one prior to all of an undecoded track's soft symbols, by a Newton step toward the mean that was measured.
     */
    public static void addPrior(SoftValues values, SoftSymbols symbols) {
        float[] data = symbols.mean.im;
        if (!isPresent(values.dataMean, data.length, 1 + 1 / values.snr)) {
            return;
        }
        float sum = 0;
        float symbolVariance = MIN_VARIANCE;
        for (float value : data) {
            sum += value;
            symbolVariance += 1 - value * value;
        }
        float prior = bounded((bounded(values.dataMean) * data.length - sum) / symbolVariance);
        for (int n = 0; n < data.length; n++) {
            // The sum of two log-likelihood ratios, on their hyperbolic tangents.
            data[n] = (data[n] + prior) / (1 + data[n] * prior);
        }
    }

    private static float bounded(float mean) {
        return Math.max(-MAX_MEAN, Math.min(MAX_MEAN, mean));
    }
}
