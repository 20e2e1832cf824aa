package org.otolith.modem.baseband;

import org.otolith.modem.kernel.Algebra;

/** Counts the samples that a converter clipped. */
public record ClipCounter(Algebra algebra) {
    /** Just under the largest value of 8-bit and µ-law samples. */
    private static final float RAIL = 0.98f;

    /** One step of a 16-bit converter. */
    private static final float STEP = 0x1p-15f;

    public static boolean isAtRail(float sample) {
        return Math.abs(sample) >= RAIL;
    }

    /** A lone peak that only comes near full scale is not clipped, nor are floats that pass it. */
    public int count(float[] samples) {
        float peak = algebra.peak(samples);
        int clipped = 0;
        int atPeak = 0;
        if (peak >= RAIL && peak <= 1) {
            for (float sample : samples) {
                clipped += isAtRail(sample) ? 1 : 0;
                atPeak += Math.abs(sample) >= peak - STEP ? 1 : 0;
            }
        }
        return atPeak > 1 ? clipped : 0;
    }
}
