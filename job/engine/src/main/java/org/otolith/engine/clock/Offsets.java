package org.otolith.engine.clock;

import java.util.Locale;

/** How the offset between two clocks can change, and how it is put in words. */
public final class Offsets {
    /** Two clocks of 100 ppm each, in opposite directions. */
    public static final double MAX_DRIFT = 200e-6;

    /** Senders at different places see offsets that differ by their travel times. This allows for 2 km of water. */
    public static final double TRAVEL_S = 3;

    /** So many messages at one offset are a wrong clock. Fewer could be replays, or payloads that are alike. */
    public static final int STEADY_MESSAGES = 3;

    private static final double DAY_S = 86_400;
    private static final double YEAR_S = 365.25 * DAY_S;

    private Offsets() {}

    /** Whether two offsets, which were seen {@code apartMicros} apart, can be those of one pair of clocks. */
    public static boolean areSteady(long offsetMicros, long otherMicros, long apartMicros) {
        return Math.abs(offsetMicros - otherMicros) <= 1e6 * TRAVEL_S + MAX_DRIFT * Math.abs(apartMicros);
    }

    /** Such as "120.00 s ahead of" or "26.2 years behind". */
    public static String inWords(double aheadS) {
        double size = Math.abs(aheadS);
        String amount;
        if (size >= 2 * YEAR_S) {
            amount = String.format(Locale.ROOT, "%.1f years", size / YEAR_S);
        } else if (size >= 2 * DAY_S) {
            amount = String.format(Locale.ROOT, "%.1f days", size / DAY_S);
        } else {
            amount = String.format(Locale.ROOT, "%.2f s", size);
        }
        return amount + (aheadS < 0 ? " behind" : " ahead of");
    }
}
