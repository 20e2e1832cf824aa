package org.otolith.recording.folder;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.recording.metadata.FileNameTime;

/** Groups files by the recorder that made them. It uses their names, their folders and their metadata. */
record RecorderGrouper(SampleComparer comparer, DuplicateFinder duplicates, PlanNotes notes, InputHints hints) {
    private static final Pattern DATED_FOLDER = Pattern.compile("(19|20)\\d\\d([-_.]?\\d\\d){0,2}|[0-3]\\d");

    /** It ends the name, or stands before a track's, as in ZOOM0001_Tr1. */
    private static final Pattern COUNTER = Pattern.compile("(?<!\\d)0\\d{2,}(?=_?[A-Za-z])|[-_. ]*\\d+$");

    /** One recorder's files in time order. Files with no time come last, in the order given. */
    record Group(String name, List<RecordingFile> files) {
        Group {
            files = files.stream().sorted(RecordingFile.IN_TIME).toList();
        }
    }

    /** A folder that is still growing has yet to show whether its names vary. */
    List<Group> group(List<RecordingFile> files, boolean growing) {
        Map<String, Long> sequences = files.stream()
                .filter(RecorderGrouper::isTimedByMetadataAlone)
                .collect(Collectors.groupingBy(RecorderGrouper::sequence, Collectors.counting()));
        Function<RecordingFile, String> own = file -> duplicates.nameFor(own(file));
        List<Group> named = by(
                files,
                file -> isTimedByMetadataAlone(file) && sequences.getOrDefault(sequence(file), 0L) > 1
                        ? withoutCounter(file)
                        : own.apply(file));
        // Files that cannot be one instrument's are told apart by their own names, their folders and their metadata.
        return (hints.pattern().isPresent() ? named : new VaryingNameParts(comparer, notes).merge(named))
                .stream()
                        .flatMap(group -> splitIfImpossible(group, RecorderGrouper::own))
                        .flatMap(group -> splitIfImpossible(group, file -> folderName(file.path()) + "/" + own(file)))
                        .flatMap(group -> splitIfImpossible(
                                group,
                                file -> file.path()
                                        .resolveSibling(own(file))
                                        .normalize()
                                        .toString()))
                        .flatMap(group -> splitIfImpossible(group, file -> group.name() + "/" + file.device()))
                        .flatMap(RecorderGrouper::splitIfDevicesAlternate)
                        .map(group ->
                                new Group(nameInFirstRelease(group, growing).orElse(group.name()), group.files()))
                        .toList();
    }

    static List<Group> by(List<RecordingFile> files, Function<RecordingFile, String> name) {
        return files.stream()
                .collect(Collectors.groupingBy(name, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> new Group(group.getKey(), group.getValue()))
                .toList();
    }

    private Stream<Group> splitIfImpossible(Group group, Function<RecordingFile, String> finerName) {
        List<RecordingFile> files = group.files();
        boolean impossible = IntStream.range(1, files.size())
                .anyMatch(i -> files.get(i).start().isEmpty() || comparer.conflict(files.get(i - 1), files.get(i)));
        List<Group> parts = impossible ? by(files, finerName) : List.of();
        return parts.size() > 1 ? parts.stream() : Stream.of(group);
    }

    /** One that is swapped for another does not come back at once, as two on a duty cycle do. */
    private static Stream<Group> splitIfDevicesAlternate(Group group) {
        List<String> devices = group.files().stream().map(file -> file.device()).toList();
        long changes = IntStream.range(1, devices.size())
                .filter(i -> !devices.get(i).equals(devices.get(i - 1)))
                .count();
        return !devices.contains("") && changes > Set.copyOf(devices).size() && 2 * changes >= devices.size()
                ? by(group.files(), file -> group.name() + "/" + file.device()).stream()
                : Stream.of(group);
    }

    /** The name that 0.1.0 gave these files, if it gave them one name and the right times. It kept a zone in it. */
    private Optional<String> nameInFirstRelease(Group group, boolean growing) {
        Set<String> names = new HashSet<>();
        for (RecordingFile file : group.files()) {
            Optional<FileNameTime> plain = FileNameTime.inOldForm(RecordingFile.stem(file.path()));
            boolean right = hints.pattern().isEmpty()
                    && file.pieces().isEmpty()
                    && own(file).equals(group.name())
                    && StartTime.all(List.of(), plain, hints.zoneOrUtc()).stream()
                            .anyMatch(start -> file.start()
                                    .filter(now -> Math.abs(now.secondsAfter(start.time())) < 1)
                                    .isPresent());
            if (!right || (names.add(plain.orElseThrow().recorder()) && names.size() > 1)) {
                return Optional.empty();
            }
        }
        return names.stream()
                .filter(name -> !name.isEmpty()
                        && !name.equals("T")
                        && !(growing && FileNameTime.inOldForm(name).isPresent()))
                .findAny();
    }

    private static boolean isTimedByMetadataAlone(RecordingFile file) {
        return file.start().isPresent() && file.nameTime().isEmpty();
    }

    /** ZOOM0001.WAV and ZOOM0002.WAV are a sequence. */
    private static String sequence(RecordingFile file) {
        return file.device() + "/" + withoutCounter(file);
    }

    private static String withoutCounter(RecordingFile file) {
        String name = COUNTER.matcher(RecordingFile.stem(file.path())).replaceFirst("");
        return name.isEmpty() ? folderName(file.path()) : name;
    }

    /** What a file's name holds beside the time, or else its folder's. */
    static String own(RecordingFile file) {
        String name = file.nameTime().map(FileNameTime::recorder).orElseGet(() -> RecordingFile.stem(file.path()));
        return name.isEmpty() ? folderName(file.path()) : name;
    }

    /** The nearest folder that is not named after a year, a month or a day. */
    static String folderName(Path file) {
        Path folder = file.toAbsolutePath().normalize().getParent();
        while (folder != null
                && DATED_FOLDER.matcher(String.valueOf(folder.getFileName())).matches()) {
            folder = folder.getParent();
        }
        return folder == null || folder.getFileName() == null
                ? "recorder"
                : folder.getFileName().toString();
    }
}
