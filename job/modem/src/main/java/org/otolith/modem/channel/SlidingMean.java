package org.otolith.modem.channel;

import org.otolith.modem.setting.Geometry;

/** Means over neighbouring delays. Each value counts only up to a ceiling, so that a clear path is not smeared. */
final class SlidingMean {
    private final float[] sums;

    SlidingMean(float[] values, float ceiling) {
        sums = new float[values.length + 1];
        for (int k = 0; k < values.length; k++) {
            sums[k + 1] = sums[k] + (values[k] < ceiling ? values[k] : ceiling);
        }
    }

    float around(int delay, int reachSymbols) {
        int from = Math.max(0, delay - Geometry.SAMPLES_PER_SYMBOL * reachSymbols);
        int to = Math.min(sums.length - 1, delay + Geometry.SAMPLES_PER_SYMBOL * reachSymbols + 1);
        return (sums[to] - sums[from]) / (to - from);
    }
}
