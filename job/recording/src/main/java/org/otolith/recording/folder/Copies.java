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
import org.otolith.recording.Stamp;

/** Finds conversions and backups: files with the same name, save for a copy's marks, and the same sound. */
final class Copies {
    private static final Pattern MARKS = Pattern.compile(
            "(?i)(?<![a-z])(copy of|copy|kopie|copie|backup|bak|orig|original|converted)(?![a-z])( \\d+)?|\\(\\d+\\)");
    private static final Pattern COUNT = Pattern.compile("(?i)( \\d\\d?|\\.wav|\\.flac)$");
    private static final Pattern SPARE = Pattern.compile("(?i)backup|copy|kopie|copie|bak|old|\\(\\d+\\)");

    /** The one that is kept comes first. A WAV goes before its FLAC, which has other bytes and so other ids. */
    private static final Comparator<Take> BEST = Comparator.comparingLong((Take take) -> -take.frames())
            .thenComparing(take -> take.start().isEmpty())
            .thenComparing(take -> take.start().map(StartTime::basis).orElse(StartTime.Basis.FILE_NAME))
            .thenComparing(take -> take.said().pieces().isEmpty())
            .thenComparing(take -> !take.whole())
            .thenComparing(Take::isFlac)
            .thenComparingLong(
                    take -> SPARE.matcher(take.path().toString()).results().count())
            .thenComparingInt(take -> take.path().getNameCount())
            .thenComparing(Take::path);

    private final SameSound sound;
    private final Notes notes;
    private final Set<Path> dropped = new HashSet<>();
    private final Map<String, String> aliases = new HashMap<>();

    Copies(SameSound sound, Notes notes) {
        this.sound = sound;
        this.notes = notes;
    }

    /** Keeps one file of each sound, in the order given. */
    List<Take> without(List<Take> takes) {
        // A conversion may have lost the metadata, and a renamed file has kept nothing else.
        drop(
                takes,
                take -> List.of(
                        unmarked(take), take.stamp().map(stamp -> stamp.start().local())));
        drop(
                takes,
                take -> List.of(
                        take.said().device().isEmpty()
                                ? unmarked(take)
                                : take.said().device(),
                        take.start().<Object>map(StartTime::time).orElse(take.path())));
        // File managers put a number behind a copy's name, and converters may leave the old extension in it.
        drop(
                takes,
                take -> List.of(
                        COUNT.matcher(MARKS.matcher(Take.stem(take.path())).replaceAll(""))
                                .replaceAll("")
                                .replaceAll("[-_. ]+", "")));
        return takes.stream().filter(take -> !dropped.contains(take.path())).toList();
    }

    /** What is only in the backup belongs to the same recorder as what is in both. */
    String nameFor(String name) {
        String root = name;
        while (aliases.containsKey(root)) {
            root = aliases.get(root);
        }
        return root;
    }

    private void drop(List<Take> takes, Function<Take, List<Object>> key) {
        Map<List<Object>, List<Take>> alike = takes.stream()
                .filter(take -> !dropped.contains(take.path()))
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
        for (List<Take> group : alike.values()) {
            if (group.size() > 1) {
                drop(group.stream().sorted(BEST).toList());
            }
        }
    }

    private void drop(List<Take> bestFirst) {
        Map<Take, float[]> kept = new LinkedHashMap<>();
        for (Take take : bestFirst) {
            float[] glance = sound.glance(take);
            kept.entrySet().stream()
                    .filter(other ->
                            other.getKey().hasTheShapeOf(take) && SameSound.mayBeCopies(other.getValue(), glance))
                    .map(Map.Entry::getKey)
                    .filter(other -> sound.areCopies(other, take))
                    .findFirst()
                    .ifPresentOrElse(original -> dropFor(original, take), () -> kept.put(take, glance));
        }
    }

    private void dropFor(Take original, Take copy) {
        dropped.add(copy.path());
        notes.skip(copy.path(), "the same sound as " + original.path());
        String from = nameFor(Names.own(copy));
        String to = nameFor(Names.own(original));
        if (!from.equals(to)) {
            boolean spare = SPARE.matcher(to).find() && !SPARE.matcher(from).find();
            aliases.put(spare ? to : from, spare ? from : to);
        }
    }

    private static String unmarked(Take take) {
        String name = take.stamp().map(Stamp::recorder).orElseGet(() -> Take.stem(take.path()));
        return MARKS.matcher(name).replaceAll("").replaceAll("[-_. ]+", "");
    }
}
