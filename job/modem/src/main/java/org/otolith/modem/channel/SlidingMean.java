package org.otolith.modem.channel;

import java.util.Arrays;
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

    /** The mean around each delay. */
    float[] within(int reachSymbols) {
        int reach = Geometry.SAMPLES_PER_SYMBOL * reachSymbols;
        float[] means = new float[sums.length - 1];
        int inner = Math.max(0, means.length - 2 * reach);
        // Loops over arrays at equal indices are the ones that the JIT vectorises.
        float[] ends = Arrays.copyOfRange(sums, Math.min(sums.length, 2 * reach + 1), sums.length);
        float share = 1f / (2 * reach + 1);
        for (int k = 0; k < inner; k++) {
            ends[k] = share * (ends[k] - sums[k]);
        }
        System.arraycopy(ends, 0, means, Math.min(reach, means.length), inner);
        for (int k = 0; k < Math.min(reach, means.length); k++) {
            means[k] = around(k, reach);
            means[means.length - 1 - k] = around(means.length - 1 - k, reach);
        }
        return means;
    }

    private float around(int delay, int reach) {
        int from = Math.max(0, delay - reach);
        int to = Math.min(sums.length - 1, delay + reach + 1);
        return (sums[to] - sums[from]) / (to - from);
    }
}
