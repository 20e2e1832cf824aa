package org.otolith.recording.metadata;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.otolith.recording.FileMetadata;

/** A user's description of file names, such as {@code {name}_%d%m%Y-%H%M%S*}. */
public final class NamePattern {
    private static final Pattern PART = Pattern.compile("%.?|\\{name}|.", Pattern.DOTALL);

    /** Each more multiplies the work of a name that does not match. */
    private static final int MAX_WILDCARDS = 4;

    private static final Map<String, String> FIELDS = Map.ofEntries(
            Map.entry("%Y", "\\d{4}"),
            Map.entry("%y", "\\d\\d"),
            Map.entry("%m", "\\d\\d?"),
            Map.entry("%b", "[A-Za-z]{3}"),
            Map.entry("%d", "\\d\\d?"),
            Map.entry("%j", "\\d{3}"),
            Map.entry("%H", "\\d\\d?"),
            Map.entry("%M", "\\d\\d"),
            Map.entry("%S", "\\d\\d"),
            Map.entry("%f", "\\d{1,9}"),
            Map.entry("%s", "(?<!\\d)\\d{9,10}"),
            Map.entry("%z", "Z|(?:UTC|GMT)?[-+]\\d\\d?(?:[-:]?\\d\\d)?|[A-Z]{3,4}"),
            Map.entry("{name}", ".+?"));

    private final List<String> fields = new ArrayList<>();
    private final Pattern pattern;

    /** Throws an {@link IllegalArgumentException} whose message gives the cause and the cure. */
    public NamePattern(String text) {
        StringBuilder regex = new StringBuilder();
        List<String> parts =
                PART.matcher(text).results().map(MatchResult::group).toList();
        for (int i = 0; i < parts.size(); i++) {
            String part = parts.get(i);
            if (FIELDS.containsKey(part)) {
                check(!fields.contains(part), "has %s twice; write * for an end time".formatted(part));
                fields.add(part);
                regex.append('(').append(regexOf(parts, i)).append(')');
            } else {
                check(
                        !part.startsWith("%") || part.equals("%%"),
                        "has '" + part + "'; it may have %Y %y %m %b %d %j %H %M %S %f %z %s, {name}, * and ?");
                regex.append(
                        part.equals("*")
                                ? ".*?"
                                : part.equals("?") ? "." : Pattern.quote(part.equals("%%") ? "%" : part));
            }
        }
        check(Collections.frequency(parts, "*") <= MAX_WILDCARDS, "has more than four *; join some");
        check(
                has("%s")
                        || ((has("%Y") || has("%y"))
                                && (has("%j") || (has("%d") && (has("%m") || has("%b"))))
                                && has("%H")
                                && has("%M")),
                "gives no whole time; it needs a year, a day, %H and %M, or else %s");
        pattern = Pattern.compile(regex + "(?:\\.[A-Za-z]\\w{0,4})?");
    }

    /** A number may lack its leading zero only where its neighbours show where it begins and ends. */
    private static String regexOf(List<String> parts, int index) {
        String regex = Objects.requireNonNull(FIELDS.get(parts.get(index)));
        String before = index == 0 ? "" : parts.get(index - 1);
        String after = index + 1 == parts.size() ? "" : parts.get(index + 1);
        if (parts.get(index).equals("%s")) {
            return after.equals("%f") ? "(?<!\\d)\\d{10}" : regex + "(?!\\d)";
        }
        boolean crowded = Stream.of(before, after).anyMatch(part -> part.matches("%[YymdjHMSf]|[*?]|\\{name}"));
        return crowded && regex.equals("\\d\\d?") ? "\\d\\d" : regex;
    }

    /** Takes a file's name, whose extension the pattern may leave out. */
    public Optional<FileNameTime> match(String fileName) {
        Matcher found = pattern.matcher(fileName);
        if (!found.matches()) {
            return Optional.empty();
        }
        UnaryOperator<String> field = name -> has(name) ? found.group(fields.indexOf(name) + 1) : "";
        Optional<ZoneOffset> offset = has("%s")
                ? Optional.of(ZoneOffset.UTC)
                : NamedZone.atStartOf(field.apply("%z").replaceFirst("^(?=[-+])", "UTC"), true)
                        .offset();
        try {
            LocalDateTime start = time(field).withNano(FileNameTime.nanos(field.apply("%f")));
            return Optional.of(new FileNameTime(
                            field.apply("{name}"), new FileMetadata.Moment(start, offset, has("%f")), ""))
                    .filter(nameTime -> offset.isPresent() || !has("%z"));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private LocalDateTime time(UnaryOperator<String> field) {
        ToIntFunction<String> number = name -> Integer.parseInt("0" + field.apply(name));
        if (has("%s")) {
            return LocalDateTime.ofEpochSecond(Long.parseLong(field.apply("%s")), 0, ZoneOffset.UTC);
        }
        int year = has("%Y") ? number.applyAsInt("%Y") : 2000 + number.applyAsInt("%y");
        int month = Stream.of(Month.values())
                .filter(named -> named.name().substring(0, 3).equalsIgnoreCase(field.apply("%b")))
                .mapToInt(Month::getValue)
                .findAny()
                .orElse(number.applyAsInt("%m"));
        LocalDate day = has("%j")
                ? LocalDate.ofYearDay(year, number.applyAsInt("%j"))
                : LocalDate.of(year, month, number.applyAsInt("%d"));
        return day.atTime(number.applyAsInt("%H"), number.applyAsInt("%M"), number.applyAsInt("%S"));
    }

    private boolean has(String field) {
        return fields.contains(field);
    }

    private static void check(boolean holds, String problem) {
        if (!holds) {
            throw new IllegalArgumentException("name-pattern " + problem + ".");
        }
    }
}
