package org.otolith.recording.folder;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.otolith.recording.TimeSource;
import org.otolith.recording.metadata.FileNameTime;

/** Finds duplicates, such as backups and conversions. They have the same samples, and a similar name or time. */
final class DuplicateFinder {
    private static final Pattern MARKS = Pattern.compile(
            "(?i)(?<![a-z])(copy of|copy|kopie|copie|backup|bak|orig|original|converted)(?![a-z])( \\d+)?|\\(\\d+\\)");
    private static final Pattern COUNT = Pattern.compile("(?i)( \\d\\d?|\\.wav|\\.flac)$");
    private static final Pattern BACKUP_MARKS = Pattern.compile("(?i)backup|copy|kopie|copie|bak|old|\\(\\d+\\)");

    /** The one that is kept comes first. A WAV goes before its FLAC, which has other bytes and so other ids. */
    private static final Comparator<RecordingFile> BEST = Comparator.comparingLong(
                    (RecordingFile file) -> -file.frames())
            .thenComparing(file -> file.start().isEmpty())
            .thenComparing(file -> file.start().map(StartTime::source).orElse(TimeSource.FILE_NAME))
            .thenComparing(file -> file.pieces().isEmpty())
            .thenComparing(file -> !file.whole())
            .thenComparing(RecordingFile::isFlac)
            .thenComparingLong(file ->
                    BACKUP_MARKS.matcher(file.path().toString()).results().count())
            .thenComparingInt(file -> file.path().getNameCount())
            .thenComparing(RecordingFile::path);

    private final SampleComparer comparer;
    private final PlanNotes notes;
    private final Set<Path> dropped = new HashSet<>();
    private final Map<String, String> aliases = new HashMap<>();

    DuplicateFinder(SampleComparer comparer, PlanNotes notes) {
        this.comparer = comparer;
        this.notes = notes;
    }

    /** Keeps one file of each sound, in the order given. */
    List<RecordingFile> without(List<RecordingFile> files) {
        // A conversion may have lost the metadata, and a renamed file has kept nothing else.
        drop(
                files,
                file -> List.of(
                        unmarked(file),
                        file.nameTime().map(nameTime -> nameTime.start().local())));
        drop(
                files,
                file -> List.of(
                        file.device().isEmpty() ? unmarked(file) : file.device(),
                        file.start().<Object>map(StartTime::time).orElse(file.path())));
        // File managers put a number after a duplicate's name, and converters may leave the old extension in it.
        drop(
                files,
                file -> List.of(COUNT.matcher(
                                MARKS.matcher(RecordingFile.stem(file.path())).replaceAll(""))
                        .replaceAll("")
                        .replaceAll("[-_. ]+", "")));
        return files.stream().filter(file -> !dropped.contains(file.path())).toList();
    }

    /** What is only in the backup belongs to the same recorder as what is in both. */
    String nameFor(String name) {
        String root = name;
        while (aliases.containsKey(root)) {
            root = aliases.get(root);
        }
        return root;
    }

    private void drop(List<RecordingFile> files, Function<RecordingFile, List<Object>> key) {
        Map<List<Object>, List<RecordingFile>> alike = files.stream()
                .filter(file -> !dropped.contains(file.path()))
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
        for (List<RecordingFile> group : alike.values()) {
            if (group.size() > 1) {
                drop(group.stream().sorted(BEST).toList());
            }
        }
    }

    private void drop(List<RecordingFile> bestFirst) {
        Map<RecordingFile, float[]> kept = new LinkedHashMap<>();
        for (RecordingFile file : bestFirst) {
            float[] firstSamples = comparer.firstSamples(file);
            kept.entrySet().stream()
                    .filter(other -> other.getKey().format().hasSameRateAndChannels(file.format())
                            && SampleComparer.mayBeDuplicates(other.getValue(), firstSamples))
                    .map(Map.Entry::getKey)
                    .filter(other -> comparer.areDuplicates(other, file))
                    .findFirst()
                    .ifPresentOrElse(original -> dropFor(original, file), () -> kept.put(file, firstSamples));
        }
    }

    private void dropFor(RecordingFile original, RecordingFile duplicate) {
        dropped.add(duplicate.path());
        notes.skip(duplicate.path(), "the same sound as " + original.path());
        String from = nameFor(RecorderGrouper.own(duplicate));
        String to = nameFor(RecorderGrouper.own(original));
        if (!from.equals(to)) {
            boolean backup = BACKUP_MARKS.matcher(to).find()
                    && !BACKUP_MARKS.matcher(from).find();
            aliases.put(backup ? to : from, backup ? from : to);
        }
    }

    private static String unmarked(RecordingFile file) {
        String name = file.nameTime().map(FileNameTime::recorder).orElseGet(() -> RecordingFile.stem(file.path()));
        return MARKS.matcher(name).replaceAll("").replaceAll("[-_. ]+", "");
    }
}
