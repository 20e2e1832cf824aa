package org.otolith.recording.metadata;

import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A time zone that is written in a file's name.
 *
 * @param offset from UTC, if one was found
 * @param rest the text without it
 * @param warning what is unclear about it, as the end of a sentence about the file; or nothing
 */
record NamedZone(Optional<ZoneOffset> offset, String rest, String warning) {
    /** Those with one usual meaning, by their hours ahead of UTC. */
    private static final Map<Integer, String> LETTERS = Map.ofEntries(
            Map.entry(-10, "HST"),
            Map.entry(-9, "AKST"),
            Map.entry(-8, "PST|AKDT"),
            Map.entry(-7, "PDT|MST"),
            Map.entry(-6, "MDT"),
            Map.entry(-5, "EST|CDT"),
            Map.entry(-4, "EDT"),
            Map.entry(1, "CET|MEZ"),
            Map.entry(2, "CEST|MESZ|EET|SAST"),
            Map.entry(3, "EEST"),
            Map.entry(8, "AWST"),
            Map.entry(9, "JST"),
            Map.entry(10, "AEST"),
            Map.entry(11, "AEDT"),
            Map.entry(12, "NZST"),
            Map.entry(13, "NZDT"));

    private static final String GAP = "[-_. (]*?";
    private static final String END = "\\)?(?![A-Za-z\\d])";
    private static final String MINUTES = "(?:[-_:.]?(?<minutes>00|30|45))?";
    private static final String FROM_UTC =
            "(?i:UTC|GMT)(?:[_ ]?(?<sign>[-+\u2212]|plus|minus|[pm])(?<hours>0?\\d|1[0-4])" + "(?:[.,](?<part>5|50|75)|"
                    + MINUTES + ")h?)?" + END + "(?![+\\d])";

    private static final Pattern NAMED = Pattern.compile(GAP + FROM_UTC);
    private static final Pattern NAMED_WITHIN = Pattern.compile("(?<![A-Za-z\\d])" + FROM_UTC);
    private static final Pattern BARE =
            Pattern.compile("[_ ]?\\(?(?<sign>[-+\u2212])(?<hours>0\\d|1[0-4])(?<part>)" + MINUTES + "(?!\\d)\\)?");
    private static final Pattern ZULU = Pattern.compile("Z(?![a-z])|z(?![A-Za-z])|_Z$");
    private static final Pattern WORD = Pattern.compile(GAP + "([A-Za-z]{3,4})" + END);

    /** These have several meanings, or are words as well. */
    private static final String UNSURE = "[ABCGI]ST|[AI]DT|N[SD]T|WET|WEST|MSK|MES?T|[HS][KG]T|KST|AC[SD]T|BRT|ART|WIB";

    /** Takes what follows a time, and whether that was written as ISO 8601 has it. */
    static NamedZone atStartOf(String text, boolean iso) {
        Matcher named = NAMED.matcher(text);
        if (named.lookingAt()) {
            return new NamedZone(offsetOf(named), text.substring(named.end()), "");
        }
        Matcher zulu = ZULU.matcher(text);
        if (zulu.lookingAt()) {
            return new NamedZone(Optional.of(ZoneOffset.UTC), text.substring(zulu.end()), "");
        }
        Matcher bare = BARE.matcher(text);
        if (bare.lookingAt()) {
            boolean maybeCounter = bare.group().matches("-\\d\\d");
            if (!maybeCounter || iso) {
                return new NamedZone(
                        offsetOf(bare),
                        text.substring(bare.end()),
                        maybeCounter
                                ? "has '%s' after its time, which is read as a zone; if it is none, give --name-pattern"
                                        .formatted(bare.group())
                                : "");
            }
            return new NamedZone(
                    Optional.empty(),
                    text,
                    "has '%s' after its time, which is not read as a zone; if it is one, give --name-pattern with %%z"
                            .formatted(bare.group()));
        }
        Matcher word = WORD.matcher(text);
        return word.lookingAt()
                ? ofLetters(word.group(1), text, text.substring(word.end()))
                : new NamedZone(Optional.empty(), text, "");
    }

    /** Away from the time, only UTC and GMT are sure to be zones. */
    static Optional<NamedZone> anywhereIn(String text) {
        Matcher named = NAMED_WITHIN.matcher(text);
        return named.find()
                ? Optional.of(new NamedZone(
                        offsetOf(named),
                        FileNameTime.joined(text.substring(0, named.start()), text.substring(named.end())),
                        ""))
                : Optional.empty();
    }

    /** Empty unless the letters have one usual meaning. */
    static Optional<ZoneOffset> offsetOf(String letters) {
        return LETTERS.entrySet().stream()
                .filter(zone -> letters.matches(zone.getValue()))
                .map(zone -> ZoneOffset.ofHours(zone.getKey()))
                .findAny();
    }

    private static NamedZone ofLetters(String letters, String text, String rest) {
        return offsetOf(letters)
                .map(offset -> new NamedZone(Optional.of(offset), rest, ""))
                .orElseGet(() -> new NamedZone(
                        Optional.empty(),
                        text,
                        letters.matches(UNSURE)
                                        || LETTERS.values().stream().anyMatch(letters.toUpperCase(Locale.ROOT)::matches)
                                ? "has %s after its time, which is not read as a zone; if it is one, give --time-zone"
                                        .formatted(letters)
                                : ""));
    }

    private static Optional<ZoneOffset> offsetOf(Matcher parts) {
        if (parts.group("sign") == null) {
            return Optional.of(ZoneOffset.UTC);
        }
        int sign = parts.group("sign").matches("\\+|p.*") ? 1 : -1;
        int minutes = switch (Objects.requireNonNullElse(parts.group("part"), "")) {
            case "5", "50" -> 30;
            case "75" -> 45;
            default -> Integer.parseInt(Objects.requireNonNullElse(parts.group("minutes"), "0"));
        };
        return Optional.of(ZoneOffset.ofHoursMinutes(sign * Integer.parseInt(parts.group("hours")), sign * minutes));
    }
}
