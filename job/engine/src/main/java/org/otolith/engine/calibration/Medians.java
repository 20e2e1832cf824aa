package org.otolith.engine.calibration;

import java.util.Arrays;

/** The median, which a few echoes or wrong clocks do not move. */
public final class Medians {
    private Medians() {}

    /** Of an even count it is the lower middle one, since echoes are late. Of none it is 0. */
    public static double of(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted.length == 0 ? 0 : sorted[(sorted.length - 1) / 2];
    }
}
