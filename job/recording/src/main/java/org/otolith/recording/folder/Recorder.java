package org.otolith.recording.folder;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.recording.Stamp;

/**
 * The files that one instrument wrote.
 *
 * @param name for its hydrophones
 * @param takes in time order; those with no time come last, in the order given
 */
public record Recorder(String name, List<Take> takes) {
    public Recorder {
        takes = takes.stream().sorted(Take.IN_TIME).toList();
    }

    /** Sorts files by the instrument that their names point to. */
    public static List<Recorder> group(List<Take> takes) {
        Map<String, Long> sequences = takes.stream()
                .filter(Recorder::isTimedByMetadataAlone)
                .collect(Collectors.groupingBy(Recorder::sequence, Collectors.counting()));
        Function<Take, String> name =
                take -> isTimedByMetadataAlone(take) && sequences.getOrDefault(sequence(take), 0L) > 1
                        ? withoutCounter(take)
                        : ownName(take);
        // Files that cannot be one instrument's are told apart by their own names, and then by their folders.
        return by(takes, name).stream()
                .flatMap(recorder -> recorder.splitIfImpossible(Recorder::ownName))
                .flatMap(recorder -> recorder.splitIfImpossible(take -> folderName(take.path()) + "/" + ownName(take)))
                .flatMap(recorder -> recorder.splitIfImpossible(take ->
                        take.path().resolveSibling(ownName(take)).normalize().toString()))
                .toList();
    }

    /**
     * Puts the first file's start at a given time. The others keep their distance from it.
     *
     * @return empty if there are several files and some have no time of their own
     */
    public Optional<Recorder> startingAt(Instant time) {
        Instant first = takes.get(0).start().map(StartTime::time).orElse(time);
        if (takes.size() > 1 && takes.stream().anyMatch(take -> take.start().isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(new Recorder(
                name,
                takes.stream()
                        .map(take -> take.startingAt(new StartTime(
                                time.plus(Duration.between(
                                        first, take.start().map(StartTime::time).orElse(first))),
                                StartTime.Basis.GIVEN,
                                take.start().map(StartTime::exact).orElse(true),
                                Optional.empty())))
                        .toList()));
    }

    /** What a user should know of the files' times. */
    public List<String> doubts() {
        List<String> doubts = new ArrayList<>();
        for (int i = 0; i < takes.size(); i++) {
            Take take = takes.get(i);
            if (i > 0 && takes.get(i - 1).overlaps(take)) {
                doubts.add("%s starts before %s ends; both are read, so a packet may come twice."
                        .formatted(take.path(), takes.get(i - 1).path()));
            }
            if (take.start().filter(StartTime::isAmbiguous).isPresent()) {
                doubts.add(take.path() + " has a local time that came twice, and the first is used; give "
                        + "--time-zone as an offset, such as +01:00.");
            }
        }
        return doubts;
    }

    private static List<Recorder> by(List<Take> takes, Function<Take, String> name) {
        return takes.stream()
                .collect(Collectors.groupingBy(name, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> new Recorder(group.getKey(), group.getValue()))
                .toList();
    }

    private Stream<Recorder> splitIfImpossible(Function<Take, String> finerName) {
        boolean impossible = IntStream.range(1, takes.size())
                .anyMatch(
                        i -> takes.get(i).start().isEmpty() || takes.get(i - 1).overlaps(takes.get(i)));
        List<Recorder> parts = impossible ? by(takes, finerName) : List.of();
        return parts.size() > 1 ? parts.stream() : Stream.of(this);
    }

    private static boolean isTimedByMetadataAlone(Take take) {
        return take.start().isPresent() && Stamp.in(Take.stem(take.path())).isEmpty();
    }

    /** ZOOM0001.WAV and ZOOM0002.WAV are a sequence. */
    private static String sequence(Take take) {
        return take.originator() + "/" + withoutCounter(take);
    }

    private static String withoutCounter(Take take) {
        String name = Take.stem(take.path()).replaceFirst("[-_. ]*\\d+$", "");
        return name.isEmpty() ? folderName(take.path()) : name;
    }

    private static String ownName(Take take) {
        String stem = Take.stem(take.path());
        String name = Stamp.in(stem).map(Stamp::recorder).orElse(stem);
        return name.isEmpty() ? folderName(take.path()) : name;
    }

    /** The nearest folder that is not named after a year, a month or a day. */
    private static String folderName(Path file) {
        Path folder = file.toAbsolutePath().normalize().getParent();
        while (folder != null
                && String.valueOf(folder.getFileName()).matches("(19|20)\\d\\d([-_]?\\d\\d){0,2}|[0-3]\\d")) {
            folder = folder.getParent();
        }
        return folder == null || folder.getFileName() == null
                ? "recorder"
                : folder.getFileName().toString();
    }
}
