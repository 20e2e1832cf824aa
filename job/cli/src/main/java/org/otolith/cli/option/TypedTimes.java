package org.otolith.cli.option;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.engine.record.Block;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;

/** Parses the times and time zones that users type. */
final class TypedTimes {
    private static final Pattern START = Pattern.compile("(\\d{4})-?(\\d\\d)-?(\\d\\d)[Tt_ ] "
            + "*(\\d\\d):?(\\d\\d)(?::?(\\d\\d(?:[.,]\\d{1,9})?))? *([^\\[]*)(\\[.+])?");

    private TypedTimes() {}

    static ZoneId zone(String text) {
        return anyZone(text)
                .orElseThrow(() -> new SettingException(
                        "time-zone is '%s'; give a name such as Europe/Oslo, or an offset such as +01:00."
                                .formatted(text)));
    }

    static Instant start(String text, Optional<ZoneId> zone) {
        Matcher parts = START.matcher(text.strip());
        try {
            if (parts.matches()) {
                LocalDateTime local = LocalDateTime.parse("%s-%s-%sT%s:%s:%s"
                        .formatted(
                                parts.group(1),
                                parts.group(2),
                                parts.group(3),
                                parts.group(4),
                                parts.group(5),
                                Objects.requireNonNullElse(parts.group(6), "00").replace(',', '.')));
                Optional<ZoneId> used = parts.group(7).isEmpty() ? zone : anyZone(parts.group(7));
                if (used.isPresent()) {
                    Instant time = local.atZone(used.get()).toInstant();
                    Require.that(
                            !time.isBefore(Instant.EPOCH) && time.isBefore(Block.LATEST),
                            "start is not between 1970 and 9000.");
                    return time.truncatedTo(ChronoUnit.MICROS);
                }
            }
        } catch (DateTimeException e) {
            throw new SettingException(
                    "start is '%s', which is not a valid date and time; give one such as 2026-03-01T12:00:00Z."
                            .formatted(text),
                    e);
        }
        throw new SettingException(
                "start is '%s'; give a time with its zone, such as 2026-03-01T12:00:00Z, or add --time-zone."
                        .formatted(text));
    }

    private static Optional<ZoneId> anyZone(String typed) {
        String text = typed.strip().replace('\u2212', '-');
        try {
            return Optional.of(ZoneId.of(ZoneId.getAvailableZoneIds().stream()
                    .filter(text::equalsIgnoreCase)
                    .findFirst()
                    .orElse(text.toUpperCase(Locale.ROOT).replace(" ", "").replaceFirst("([-+])(\\d:)", "$10$2"))));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
