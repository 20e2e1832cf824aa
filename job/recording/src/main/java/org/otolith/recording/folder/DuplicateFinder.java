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

/** Finds conversions and backups: files with the same name, save for a copy's marks, and the same sound. */
final class DuplicateFinder {
    private static final Pattern MARKS = Pattern.compile(
            "(?i)(?<![a-z])(copy of|copy|kopie|copie|backup|bak|orig|original|converted)(?![a-z])( \\d+)?|\\(\\d+\\)");
    private static final Pattern COUNT = Pattern.compile("(?i)( \\d\\d?|\\.wav|\\.flac)$");
    private static final Pattern SPARE = Pattern.compile("(?i)backup|copy|kopie|copie|bak|old|\\(\\d+\\)");

    /** The one that is kept comes first. A WAV goes before its FLAC, which has other bytes and so other ids. */
    private static final Comparator<RecordingFile> BEST = Comparator.comparingLong(
                    (RecordingFile file) -> -file.frames())
            .thenComparing(file -> file.start().isEmpty())
            .thenComparing(file -> file.start().map(StartTime::source).orElse(TimeSource.FILE_NAME))
            .thenComparing(file -> file.pieces().isEmpty())
            .thenComparing(file -> !file.whole())
            .thenComparing(RecordingFile::isFlac)
            .thenComparingLong(
                    file -> SPARE.matcher(file.path().toString()).results().count())
            .thenComparingInt(file -> file.path().getNameCount())
            .thenComparing(RecordingFile::path);

    private final SampleComparer sound;
    private final PlanNotes notes;
    private final Set<Path> dropped = new HashSet<>();
    private final Map<String, String> aliases = new HashMap<>();

    DuplicateFinder(SampleComparer sound, PlanNotes notes) {
        this.sound = sound;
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
        // File managers put a number behind a copy's name, and converters may leave the old extension in it.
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
            float[] glance = sound.glance(file);
            kept.entrySet().stream()
                    .filter(other -> other.getKey().format().hasSameRateAndChannels(file.format())
                            && SampleComparer.mayBeCopies(other.getValue(), glance))
                    .map(Map.Entry::getKey)
                    .filter(other -> sound.areCopies(other, file))
                    .findFirst()
                    .ifPresentOrElse(original -> dropFor(original, file), () -> kept.put(file, glance));
        }
    }

    private void dropFor(RecordingFile original, RecordingFile copy) {
        dropped.add(copy.path());
        notes.skip(copy.path(), "the same sound as " + original.path());
        String from = nameFor(RecorderGrouper.own(copy));
        String to = nameFor(RecorderGrouper.own(original));
        if (!from.equals(to)) {
            boolean spare = SPARE.matcher(to).find() && !SPARE.matcher(from).find();
            aliases.put(spare ? to : from, spare ? from : to);
        }
    }

    private static String unmarked(RecordingFile file) {
        String name = file.nameTime().map(FileNameTime::recorder).orElseGet(() -> RecordingFile.stem(file.path()));
        return MARKS.matcher(name).replaceAll("").replaceAll("[-_. ]+", "");
    }
}
