package org.otolith.recording.metadata;

import java.time.ZoneOffset;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.otolith.recording.FileMetadata;

/** Parses the dates and times that recorders write in their metadata. */
final class IsoTimes {
    /** A fraction of a second, as one group. */
    private static final String FRACTION = "(?:[.,](\\d{1,9}))?";

    private static final Pattern OFFSET = Pattern.compile("([+-])(\\d\\d?)(?::?(\\d\\d)|: (\\d))?");
    private static final Pattern ISO = Pattern.compile(
            "(\\d{4})[-/](\\d\\d)[-/](\\d\\d)[T ](\\d\\d):(\\d\\d):(\\d\\d)" + FRACTION + " ?(Z|UTC|GMT)?(.*)");

    private IsoTimes() {}

    /** ISO 8601, with the liberties that writers take; empty if it is no such time. */
    static Optional<FileMetadata.Moment> iso(String text) {
        Matcher parts = ISO.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        boolean zoned = parts.group(8) != null || !parts.group(9).isEmpty();
        Optional<ZoneOffset> offset = zoned ? offset(parts.group(9)) : Optional.empty();
        String fraction = Objects.requireNonNullElse(parts.group(7), "");
        return FileNameTime.dateTime(parts)
                .filter(time -> zoned == offset.isPresent())
                .map(time -> new FileMetadata.Moment(
                        time.withNano(FileNameTime.nanos(fraction)), offset, !fraction.isEmpty()));
    }

    /** What follows "UTC": nothing, +2, -3:30 or +0200. Some firmware pads the minutes with a space. */
    private static Optional<ZoneOffset> offset(String text) {
        Matcher parts = OFFSET.matcher(text);
        if (!parts.matches()) {
            return text.isEmpty() ? Optional.of(ZoneOffset.UTC) : Optional.empty();
        }
        int hours = Integer.parseInt(parts.group(2));
        int minutes = Integer.parseInt(
                Objects.requireNonNullElse(parts.group(3), Objects.requireNonNullElse(parts.group(4), "0")));
        int sign = parts.group(1).equals("-") ? -1 : 1;
        return hours <= 14 && minutes < 60
                ? Optional.of(ZoneOffset.ofHoursMinutes(sign * hours, sign * minutes))
                : Optional.empty();
    }
}
