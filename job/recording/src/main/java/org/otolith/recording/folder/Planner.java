package org.otolith.recording.folder;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.recording.TimeSource;
import org.otolith.recording.metadata.FileNameTime;

/**
 * Groups files into recorders, removes duplicates, and gives each file its start time. It caches its comparisons of
 * samples, so that planning a growing folder again is cheap.
 */
public final class Planner {
    private final InputHints hints;
    private final SampleComparer comparer;
    private final boolean growing;
    private final Map<RecordingFile, Integer> signatures = new HashMap<>();

    /** The recorders with the files to read, and the warnings about them. */
    public record Plan(List<Recorder> recorders, PlanNotes notes) {}

    public Planner(InputHints hints, boolean growing) {
        this.hints = hints;
        this.growing = growing;
        comparer = new SampleComparer(hints.raw());
    }

    /** Reads what a file and its name say. Its neighbours are the other files that are being read. */
    public RecordingFile read(Path path, boolean amongHexNames, Consumer<String> warnings) throws IOException {
        Optional<FileNameTime> described =
                hints.pattern().flatMap(pattern -> pattern.match(String.valueOf(path.getFileName())));
        if (hints.pattern().isPresent() && described.isEmpty()) {
            warnings.accept(path + " does not match --name-pattern, so its name is read as usual.");
        }
        return RecordingFile.of(
                path, described.or(() -> FileNameTime.in(RecordingFile.stem(path), amongHexNames)), hints, warnings);
    }

    /** Tells files of one name apart by their first samples, which a conversion keeps. */
    public int signatureOf(RecordingFile file) {
        return signatures.computeIfAbsent(file, any -> Arrays.hashCode(comparer.firstSamples(file)));
    }

    public static boolean areHexNames(Collection<Path> paths) {
        return 2
                        * paths.stream()
                                .filter(path -> FileNameTime.isHex(RecordingFile.stem(path)))
                                .count()
                >= paths.size();
    }

    /** Empty if a start was given, and it is not clear of which file. */
    public Optional<Plan> plan(List<RecordingFile> all) {
        PlanNotes notes = new PlanNotes();
        DuplicateFinder duplicates = new DuplicateFinder(comparer, notes);
        List<RecordingFile> files = RecorderGrouper.by(duplicates.without(all), RecorderGrouper::own).stream()
                .flatMap(group -> StartTimeCheck.settle(group, hints, notes).files().stream())
                .toList();
        List<RecorderGrouper.Group> groups = hints.hydrophone()
                .map(name -> RecorderGrouper.by(inOrderOf(all, files), file -> name))
                .orElseGet(() ->
                        new RecorderGrouper(comparer, duplicates, notes, hints).group(inOrderOf(all, files), growing));
        Optional<List<RecorderGrouper.Group>> timed = hints.start().isEmpty() || groups.isEmpty()
                ? Optional.of(groups)
                : startingAt(groups, hints.start().get()).map(List::of);
        return timed.map(found -> new Plan(
                found.stream()
                        .map(group -> new Recorder(group.name(), FilePlacer.place(group, comparer, notes)))
                        .toList(),
                notes));
    }

    private static List<RecordingFile> inOrderOf(List<RecordingFile> given, List<RecordingFile> files) {
        Map<Path, RecordingFile> byPath = files.stream().collect(Collectors.toMap(RecordingFile::path, file -> file));
        return given.stream()
                .flatMap(file -> Stream.ofNullable(byPath.get(file.path())))
                .toList();
    }

    /** Puts the first file's start at a given time. The others keep their distance from it. */
    private static Optional<RecorderGrouper.Group> startingAt(List<RecorderGrouper.Group> groups, Instant time) {
        List<RecordingFile> files = groups.get(0).files();
        if (groups.size() > 1
                || (files.size() > 1
                        && files.stream().anyMatch(file -> file.start().isEmpty()))) {
            return Optional.empty();
        }
        Instant first = files.get(0).start().map(StartTime::time).orElse(time);
        return Optional.of(new RecorderGrouper.Group(
                groups.get(0).name(),
                files.stream()
                        .map(file -> file.startingAt(new StartTime(
                                time.plus(Duration.between(
                                        first, file.start().map(StartTime::time).orElse(first))),
                                TimeSource.GIVEN,
                                file.start().map(StartTime::exact).orElse(true),
                                Optional.empty())))
                        .toList()));
    }
}
