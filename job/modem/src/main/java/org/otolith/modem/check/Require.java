package org.otolith.modem.check;

import java.math.BigDecimal;

/** Guards for settings. */
public final class Require {
    private Require() {}

    /** Refuses a value outside {@code min..max}, and NaN. */
    public static void inRange(String name, double value, double min, double max) {
        if (!(value >= min && value <= max)) {
            throw new SettingException(
                    "%s is %s; set it between %s and %s.".formatted(name, plain(value), plain(min), plain(max)));
        }
    }

    public static void that(boolean holds, String sentence) {
        if (!holds) {
            throw new SettingException(sentence);
        }
    }

    private static String plain(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Double.toString(value);
    }
}
