package org.otolith.pipeline.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;

/** Lengths of time, for messages. */
public final class Times {
    private Times() {}

    /** In the largest unit that needs neither a fraction nor a singular. */
    public static String inWords(Duration time) {
        long millis = time.toMillis();
        for (ChronoUnit unit : List.of(ChronoUnit.DAYS, ChronoUnit.HOURS, ChronoUnit.MINUTES)) {
            long unitMillis = unit.getDuration().toMillis();
            if (millis >= 2 * unitMillis && millis % unitMillis == 0) {
                return millis / unitMillis + " " + unit.name().toLowerCase(Locale.ROOT);
            }
        }
        return BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString() + " s";
    }
}
