package org.otolith.recording.folder;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the parts of names that vary within one recorder's files, such as a counter, a length or a temperature.
 *
 * <p>Names form a family if they differ only in words with digits. Some of those words may be serial numbers, which
 * tell recorders apart. This class keeps the fewest words that divide the family into possible recorders. A recorder's
 * files must not overlap in time, and each dropped word must change as no serial number does: between files that join,
 * or at nearly every file, and seldom back to an earlier value.
 */
record VaryingNameParts(SampleComparer comparer, PlanNotes notes) {
    /** All their subsets are tried. */
    private static final int MAX_VARYING = 6;

    private static final Pattern GAP = Pattern.compile("(?<=[^-_. ])(?=[-_. ])");
    private static final Pattern WITH_DIGIT = Pattern.compile(".*\\d.*|[-_. ]+\\p{XDigit}{6,}");

    /** A file, with the words of its name. Each word has the separators before it. */
    private record NamedFile(RecordingFile file, List<String> words) {
        String name(Predicate<Integer> kept) {
            return IntStream.range(0, words.size())
                    .filter(kept::test)
                    .mapToObj(words::get)
                    .collect(Collectors.joining());
        }
    }

    List<RecorderGrouper.Group> merge(List<RecorderGrouper.Group> groups) {
        return groups.stream()
                .collect(Collectors.groupingBy(VaryingNameParts::family, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(family -> (family.size() == 1 ? family : mergeFamily(family)).stream())
                .toList();
    }

    /** A first word's number is a word of its own. */
    private static List<String> words(String name) {
        List<String> words = new ArrayList<>(List.of(GAP.split(name, -1)));
        String[] first = words.get(0).split("(?<=\\D)(?=\\d+$)", 2);
        words.remove(0);
        words.addAll(0, List.of(first));
        return words;
    }

    private static List<String> family(RecorderGrouper.Group group) {
        boolean inNames = group.files().stream()
                .allMatch(file -> file.nameTime()
                                .filter(nameTime -> !nameTime.recorder().isEmpty())
                                .isPresent()
                        && file.start().isPresent());
        return inNames
                ? words(group.name()).stream()
                        .map(word -> WITH_DIGIT.matcher(word).matches() ? "#" : word)
                        .toList()
                : List.of("", group.name());
    }

    private List<RecorderGrouper.Group> mergeFamily(List<RecorderGrouper.Group> family) {
        List<NamedFile> entries = family.stream()
                .flatMap(group -> {
                    List<String> words = words(group.name());
                    return group.files().stream().map(file -> new NamedFile(file, words));
                })
                .sorted(Comparator.comparing(NamedFile::file, RecordingFile.IN_TIME))
                .toList();
        List<String> first = entries.get(0).words();
        List<Integer> varying = IntStream.range(0, first.size())
                .filter(at -> entries.stream()
                        .anyMatch(entry -> !entry.words().get(at).equals(first.get(at))))
                .boxed()
                .toList();
        int subsets = varying.size() > MAX_VARYING ? 0 : (1 << varying.size()) - 1;
        for (int mask : IntStream.range(0, subsets)
                .boxed()
                .sorted(Comparator.comparingInt(Integer::bitCount))
                .toList()) {
            Predicate<Integer> kept = at -> !varying.contains(at) || (mask >> varying.indexOf(at) & 1) == 1;
            Map<String, List<NamedFile>> recorders = entries.stream()
                    .collect(Collectors.groupingBy(entry -> entry.name(kept), LinkedHashMap::new, Collectors.toList()));
            if (recorders.values().stream()
                    .allMatch(recorder -> isOne(
                            recorder, varying.stream().filter(kept.negate()).toList()))) {
                return recorders.entrySet().stream()
                        .map(recorder -> group(recorder.getKey(), recorder.getValue()))
                        .toList();
            }
        }
        return family;
    }

    private RecorderGrouper.Group group(String common, List<NamedFile> entries) {
        String name = common.replaceFirst("^[-_. ]+", "");
        RecorderGrouper.Group group = new RecorderGrouper.Group(
                name.isEmpty()
                        ? RecorderGrouper.folderName(entries.get(0).file().path())
                        : name,
                entries.stream().map(NamedFile::file).toList());
        notes.add(
                "%s and %s are taken as one recorder's, %s; if they are not, give --name-pattern with {name}."
                        .formatted(
                                entries.get(0).file().fileName(),
                                entries.get(entries.size() - 1).file().fileName(),
                                group.name()),
                "varying");
        return group;
    }

    private boolean isOne(List<NamedFile> entries, List<Integer> dropped) {
        return IntStream.range(1, entries.size())
                        .noneMatch(i -> comparer.conflict(
                                entries.get(i - 1).file(), entries.get(i).file()))
                && dropped.stream()
                        .allMatch(at -> isNoSerial(entries, at)
                                || (isNoSerial(entries, at - 1)
                                        && dropped.contains(at - 1)
                                        && isFraction(entries, at)));
    }

    /** The digits behind the point of a number that varies come back often. */
    private static boolean isFraction(List<NamedFile> entries, int at) {
        return entries.get(0).words().get(at).startsWith(".");
    }

    private static boolean isNoSerial(List<NamedFile> entries, int at) {
        if (at < 0) {
            return false;
        }
        List<String> values =
                entries.stream().map(entry -> entry.words().get(at)).toList();
        int[] changes = IntStream.range(1, entries.size())
                .filter(i -> !values.get(i).equals(values.get(i - 1)))
                .toArray();
        int distinct = Set.copyOf(values).size();
        if (changes.length == 0) {
            return entries.size() > 1;
        }
        if (!values.get(0).matches("[-_. ].*")) {
            // It is part of the first word, as in SBW1234.
            return changes.length >= 2
                    && changes.length == entries.size() - 1
                    && IntStream.of(changes).allMatch(i -> countsOn(values.get(i - 1), values.get(i)))
                    && (values.get(0).startsWith("0") || IntStream.of(changes).allMatch(i -> joins(entries, i)));
        }
        // Two recorders that take turns have two values.
        if (distinct == 2 && changes.length > 1) {
            return false;
        }
        boolean often = changes.length >= 2 && 2 * changes.length >= entries.size();
        return IntStream.of(changes).allMatch(i -> joins(entries, i))
                || (often
                        && 2 * distinct > changes.length
                        && (changes.length >= 4 || values.get(0).matches("\\W?_?0\\d+") || isScheduled(entries)));
    }

    private static boolean countsOn(String number, String next) {
        return number.matches("\\d{1,9}")
                && next.matches("\\d{1,9}")
                && Integer.parseInt(next) == Integer.parseInt(number) + 1;
    }

    private static boolean joins(List<NamedFile> entries, int index) {
        // Any overlap has been found to hold the same sound.
        return entries.get(index - 1).file().stepS(entries.get(index).file()) <= RecordingFile.AGREEMENT_S;
    }

    /** Whether the pauses are equal, as a duty cycle's are. */
    private static boolean isScheduled(List<NamedFile> entries) {
        DoubleSummaryStatistics pausesS = IntStream.range(1, entries.size())
                .mapToDouble(i -> entries.get(i - 1).file().stepS(entries.get(i).file()))
                .summaryStatistics();
        return pausesS.getMax() - pausesS.getMin() <= RecordingFile.AGREEMENT_S;
    }
}
