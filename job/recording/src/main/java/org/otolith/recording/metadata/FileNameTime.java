package org.otolith.recording.metadata;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.recording.FileMetadata;

/**
 * The start time that a file's name contains.
 *
 * @param recorder the rest of the name, which may be empty
 * @param warning what is unclear about it, as the end of a sentence about the file; or nothing
 */
public record FileNameTime(String recorder, FileMetadata.Moment start, String warning) {
    private static final String PLAIN_END = "(?:[._](\\d{3}|\\d{6}))?(Z|[+-](?:0\\d|1[0-3])[03]0)?(?!\\d)";

    /** AudioMoth, PAMGuard, icListen, AMAR and RTSys all write the year first, with or without separators. */
    private static final String FULL_YEAR =
            "(?<!\\d)((?:19|20)\\d\\d)[-_]?(\\d\\d)[-_]?(\\d\\d)[-_T $]?(\\d\\d)[-_:.h]?(\\d\\d)[-_:.m]?(\\d\\d)";

    /** SoundTrap writes its serial number, a dot and twelve digits; some others part the date from the time. */
    private static final String SHORT_YEAR =
            "(?:(?<=\\.)|(?<!\\d)(?=\\d{6}[-_]))(\\d\\d)(\\d\\d)(\\d\\d)[-_]?(\\d\\d)(\\d\\d)(\\d\\d)";

    private static final String ANY_DATE = "(?<!\\d)((?:19|20)\\d\\d)[-_.]?(\\d\\d)[-_.]?(\\d\\d)";
    private static final String FRACTION =
            "(?:[._,]?(\\d{3}|\\d{6}|\\d{9})(?!(?i:k|hz|s|sec|min|m|db|bit)(?![A-Za-z])|(?i:khz)))?(?!\\d)";

    private static final List<Pattern> PLAIN =
            List.of(Pattern.compile(FULL_YEAR + PLAIN_END), Pattern.compile(SHORT_YEAR + PLAIN_END));

    private static final List<Pattern> ANY = Stream.of(
                    FULL_YEAR + "s?" + FRACTION,
                    SHORT_YEAR + FRACTION,
                    ANY_DATE + "(?: at |[-_. Tt]{1,3})(\\d\\d)[-_:.hH ]?(\\d\\d)[-_:.mM ]?(\\d\\d)[sS]?" + FRACTION,
                    "(?<![\\d.])(\\d\\d)[-.]?(\\d\\d)[-.]?(\\d\\d)[-_ T](\\d\\d)[-.:]?(\\d\\d)[-.:]?(\\d\\d)"
                            + FRACTION,
                    ANY_DATE + "(?: at |[-_ T])(\\d\\d)[-:.h]?(\\d\\d)()()(?![-_:.]?\\d)")
            .map(Pattern::compile)
            .toList();

    /** Unix time from 2014 on, as AudioMoth's first firmware names its files. */
    private static final Pattern HEX = Pattern.compile("(?<![^-_. ])([5-7]\\p{XDigit}{7})T?$");

    private static final Pattern HALF_DAY = Pattern.compile("[-_ \u202f]?([AaPp])\\.?[Mm]\\.?(?![A-Za-z\\d])");
    private static final Pattern UNREAD_FRACTION = Pattern.compile("([.,]\\d{1,2}|-\\d{3})(?![A-Za-z\\d])");

    private static final Pattern EDGES = Pattern.compile("^[-_. ]+|[-_. ]+$");

    /** Longer takes more microseconds for end times. */
    private static final int LONGEST_FILE_S = 3600;

    /** Two digits that give an earlier year are likely a day's. */
    private static final int EARLIEST_SHORT_YEAR = 2012;

    private static final long EARLIEST_HEX = 0x5300_0000;

    /** Takes a file's name without its extension. Eight digits are taken for hex only if its neighbours are hex. */
    public static Optional<FileNameTime> in(String stem, boolean amongHexNames) {
        return find(ANY, stem).map(found -> of(stem, found)).or(() -> inHex(stem, amongHexNames));
    }

    /** As 0.1.0 read a name. Where that gave the right time, its hydrophones keep their names. */
    public static Optional<FileNameTime> inOldForm(String stem) {
        return find(PLAIN, stem)
                .map(found -> new FileNameTime(
                        joined(stem.substring(0, found.start()), stem.substring(found.end())),
                        moment(found, Optional.ofNullable(found.group(8)).map(ZoneOffset::of)),
                        ""));
    }

    public static boolean isHex(String stem) {
        return inHex(stem, false).isPresent();
    }

    private static Optional<Matcher> find(List<Pattern> patterns, String stem) {
        for (Pattern pattern : patterns) {
            Matcher found = pattern.matcher(stem);
            // A serial number may look like the start of a date.
            for (int from = 0; found.find(from); from = found.start() + 1) {
                if (dateTime(found).isPresent()) {
                    return Optional.of(found);
                }
            }
        }
        return Optional.empty();
    }

    private static FileNameTime of(String stem, Matcher found) {
        String before = stem.substring(0, found.start());
        // Six digits behind the time may be microseconds, or begin an end's date, or be an end's time.
        String behind = stem.substring(found.end(6));
        boolean six = behind.matches("[-_]\\d{6}(?!\\d).*");
        boolean endDate =
                six && find(ANY, behind).filter(end -> end.start() == 1).isPresent();
        boolean endTime = six
                && !endDate
                && isSoonAfter(behind.substring(1, 7), dateTime(found).orElseThrow());
        String rest = endDate ? behind : endTime ? behind.substring(7) : stem.substring(found.end());
        Matcher half = HALF_DAY.matcher(rest);
        int hour = Integer.parseInt(found.group(4));
        boolean twelveHours = half.lookingAt() && hour >= 1 && hour <= 12;
        int laterH = twelveHours ? hour % 12 + (half.group(1).equalsIgnoreCase("p") ? 12 : 0) - hour : 0;
        String after = twelveHours ? rest.substring(half.end()) : rest;
        // An end time may follow, and the zone may follow that alone.
        Optional<Matcher> end = find(ANY, after);
        String between = end.map(second -> after.substring(0, second.start())).orElse("");
        boolean iso = found.group().contains("T");
        NamedZone first = NamedZone.atStartOf(between, iso);
        NamedZone last = NamedZone.atStartOf(
                end.map(second -> after.substring(second.end())).orElse(after), iso);
        Optional<NamedZone> behindTime = Stream.of(first, last)
                .filter(named -> named.offset().isPresent())
                .findFirst();
        Optional<NamedZone> ahead = behindTime.isPresent() ? Optional.empty() : NamedZone.anywhereIn(before);
        Optional<NamedZone> further =
                behindTime.or(() -> ahead).isPresent() ? Optional.empty() : NamedZone.anywhereIn(last.rest());
        NamedZone zone = behindTime.or(() -> ahead).or(() -> further).orElse(last);
        // AudioMoth marks a triggered file with a T.
        String name = joined(
                joined(ahead.map(NamedZone::rest).orElse(before), first.rest().replaceFirst("^[-_ ]*to[-_ ]*$", "")),
                last.rest().equals("T") ? "" : further.orElse(last).rest());
        FileMetadata.Moment start = endDate || endTime
                ? new FileMetadata.Moment(dateTime(found).orElseThrow(), zone.offset(), false)
                : moment(found, zone.offset());
        return new FileNameTime(
                name,
                new FileMetadata.Moment(start.local().plusHours(laterH), start.offset(), start.exact()),
                endTime
                        ? "has six digits after its time that are read as its end; if they are microseconds, "
                                + "give --name-pattern"
                        : warningAboutDigits(found, after).orElse(zone.warning()));
    }

    private static Optional<String> warningAboutDigits(Matcher found, String after) {
        int year = dateTime(found).orElseThrow().getYear();
        if (found.group(1).length() == 2 && (year < EARLIEST_SHORT_YEAR || found.start(2) > found.end(1))) {
            return Optional.of("has a date that is read with its year first, as %d; if it is not, give --name-pattern"
                    .formatted(year));
        }
        if (found.group(6).isEmpty()) {
            return Optional.of("has a time with no seconds, which may be up to a minute early");
        }
        Matcher digits = UNREAD_FRACTION.matcher(after);
        return found.group(7) == null && digits.lookingAt()
                ? Optional.of(("has '%s' after its time, which is not read as part of a second; if it is, "
                                + "give --name-pattern with %%f")
                        .formatted(digits.group()))
                : Optional.empty();
    }

    private static Optional<FileNameTime> inHex(String stem, boolean digitsToo) {
        Matcher found = HEX.matcher(stem);
        if (!found.find() || (!digitsToo && found.group(1).matches("\\d+"))) {
            return Optional.empty();
        }
        long second = Long.parseLong(found.group(1), 16);
        String name = joined(stem.substring(0, found.start()), "");
        return Optional.of(new FileNameTime(
                        name,
                        new FileMetadata.Moment(
                                LocalDateTime.ofEpochSecond(second, 0, ZoneOffset.UTC),
                                Optional.of(ZoneOffset.UTC),
                                false),
                        name.isEmpty()
                                ? ""
                                : "has eight hex digits that are read as Unix time; if they are a serial number, "
                                        + "give --start"))
                .filter(nameTime -> second >= EARLIEST_HEX);
    }

    private static FileMetadata.Moment moment(Matcher found, Optional<ZoneOffset> offset) {
        String fraction = Objects.requireNonNullElse(found.group(7), "");
        return new FileMetadata.Moment(
                dateTime(found).orElseThrow().withNano(nanos(fraction)), offset, !fraction.isEmpty());
    }

    private static boolean isSoonAfter(String digits, LocalDateTime start) {
        try {
            int afterS = LocalTime.parse(digits, DateTimeFormatter.ofPattern("HHmmss", Locale.ROOT))
                            .toSecondOfDay()
                    - start.toLocalTime().toSecondOfDay();
            return Math.floorMod(afterS - 1, 86_400) < LONGEST_FILE_S && !digits.equals("000000");
        } catch (DateTimeException e) {
            return false;
        }
    }

    /** Of the digits behind a second's point. */
    static int nanos(String fraction) {
        return Integer.parseInt((fraction + "000000000").substring(0, 9));
    }

    /** The first six groups, from year to second; empty if they are no date from 1970 on. */
    static Optional<LocalDateTime> dateTime(Matcher groups) {
        int[] parts = IntStream.rangeClosed(1, 6)
                .map(group -> Integer.parseInt("0" + groups.group(group)))
                .toArray();
        int year = groups.group(1).length() == 2 ? 2000 + parts[0] : parts[0];
        try {
            return Optional.of(LocalDateTime.of(year, parts[1], parts[2], parts[3], parts[4], parts[5]))
                    .filter(time -> year >= 1970 && year < 2100);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    static String joined(String before, String after) {
        return Stream.of(before, after)
                .map(part -> EDGES.matcher(part).replaceAll(""))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("_"));
    }
}
