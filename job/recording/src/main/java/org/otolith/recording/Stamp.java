package org.otolith.recording;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The time in a recorder's file name.
 *
 * @param recorder the rest of the name, which may be empty
 * @param start the first sample's time
 * @param offset from UTC, if the name gives it
 * @param exact whether the time has a fraction of a second
 */
public record Stamp(String recorder, LocalDateTime start, Optional<ZoneOffset> offset, boolean exact) {
    private static final String FRACTION_AND_ZONE = "(?:[._](\\d{3}|\\d{6}))?(Z|[+-](?:0\\d|1[0-3])[03]0)?(?!\\d)";

    /** AudioMoth, PAMGuard, icListen, AMAR and RTSys all write the year first, with or without separators. */
    private static final Pattern FULL_YEAR = Pattern.compile(
            "(?<!\\d)((?:19|20)\\d\\d)[-_]?(\\d\\d)[-_]?(\\d\\d)[-_T $]?(\\d\\d)[-_:.h]?(\\d\\d)[-_:.m]?(\\d\\d)"
                    + FRACTION_AND_ZONE);

    /** SoundTrap writes its serial number, a dot and twelve digits; some others part the date from the time. */
    private static final Pattern SHORT_YEAR =
            Pattern.compile("(?:(?<=\\.)|(?<!\\d)(?=\\d{6}[-_]))(\\d\\d)(\\d\\d)(\\d\\d)[-_]?(\\d\\d)(\\d\\d)(\\d\\d)"
                    + FRACTION_AND_ZONE);

    /** Takes a file's name without its extension. */
    public static Optional<Stamp> in(String stem) {
        for (Pattern pattern : List.of(FULL_YEAR, SHORT_YEAR)) {
            Matcher found = pattern.matcher(stem);
            // A serial number may look like the start of a date.
            for (int from = 0; found.find(from); from = found.start() + 1) {
                Optional<LocalDateTime> start = dateTime(found);
                if (start.isPresent()) {
                    String fraction = Objects.requireNonNullElse(found.group(7), "");
                    return Optional.of(new Stamp(
                            recorder(stem.substring(0, found.start()), stem.substring(found.end())),
                            start.get().withNano(Integer.parseInt((fraction + "000000000").substring(0, 9))),
                            Optional.ofNullable(found.group(8)).map(ZoneOffset::of),
                            !fraction.isEmpty()));
                }
            }
        }
        return Optional.empty();
    }

    /** The first six groups, from year to second; empty if they are no date from 1970 on. */
    static Optional<LocalDateTime> dateTime(Matcher groups) {
        int[] parts = IntStream.rangeClosed(1, 6)
                .map(group -> Integer.parseInt(groups.group(group)))
                .toArray();
        int year = groups.group(1).length() == 2 ? 2000 + parts[0] : parts[0];
        try {
            return Optional.of(LocalDateTime.of(year, parts[1], parts[2], parts[3], parts[4], parts[5]))
                    .filter(time -> year >= 1970 && year < 2100);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static String recorder(String before, String after) {
        return Stream.of(before, after)
                .map(part -> part.replaceAll("^[-_. ]+|[-_. ]+$", ""))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("_"));
    }
}
