package org.otolith.engine.option;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Parses and prints durations, such as {@code 500ms} or {@code 2h}. */
public final class Times {
    private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:[.,]\\d{1,9})?|\\.\\d{1,9}) *(ms|s|min|h|d)?");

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

    /** A date, with or without a time of day. It is in UTC unless it has an offset. */
    public static Instant instant(String text) {
        String withSeconds = text.strip()
                .replaceFirst("^[-/\\d]+$", "$0 00:00")
                .replaceFirst("(?i)^([-/\\d]+[T ] *\\d\\d?:\\d\\d)(?![:\\d])", "$1:00");
        return CsvTable.timeOf(withSeconds)
                .orElseThrow(() -> new TypeConversionException("'" + text
                        + "' is not a time with its year first, such as 2026-04-01 or 2026-04-01T12:00:00Z"));
    }

    /** Seconds, or a number with its unit. */
    public static Duration parse(String text) {
        Matcher parts = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches() || Numbers.withPoint(parts.group(1)).contains(",")) {
            throw new TypeConversionException("'" + text + "' is not a time such as 2, 0.5s, 500ms, 10min, 2h or 1d");
        }
        ChronoUnit unit = switch (Objects.requireNonNullElse(parts.group(2), "s")) {
            case "ms" -> ChronoUnit.MILLIS;
            case "min" -> ChronoUnit.MINUTES;
            case "h" -> ChronoUnit.HOURS;
            case "d" -> ChronoUnit.DAYS;
            default -> ChronoUnit.SECONDS;
        };
        return Duration.ofMillis(
                Math.round(Numbers.number(parts.group(1)) * unit.getDuration().toMillis()));
    }
}
