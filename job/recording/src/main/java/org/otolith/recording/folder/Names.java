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
import org.otolith.recording.Stamp;

/** Sorts files by the instrument that their names point to. */
final class Names {
    private static final Pattern DATED_FOLDER = Pattern.compile("(19|20)\\d\\d([-_.]?\\d\\d){0,2}|[0-3]\\d");

    /** It ends the name, or stands before a track's, as in ZOOM0001_Tr1. */
    private static final Pattern COUNTER = Pattern.compile("(?<!\\d)0\\d{2,}(?=_?[A-Za-z])|[-_. ]*\\d+$");

    private final SameSound sound;
    private final Copies copies;
    private final Notes notes;
    private final Hints hints;

    /**
     * Files under one name.
     *
     * @param name of their recorder
     * @param takes in time order; those with no time come last, in the order given
     */
    record Group(String name, List<Take> takes) {
        Group {
            takes = takes.stream().sorted(Take.IN_TIME).toList();
        }
    }

    Names(SameSound sound, Copies copies, Notes notes, Hints hints) {
        this.sound = sound;
        this.copies = copies;
        this.notes = notes;
        this.hints = hints;
    }

    /** A folder that is still growing has yet to show whether its names vary. */
    List<Group> group(List<Take> takes, boolean growing) {
        Map<String, Long> sequences = takes.stream()
                .filter(Names::isTimedByMetadataAlone)
                .collect(Collectors.groupingBy(Names::sequence, Collectors.counting()));
        Function<Take, String> own = take -> copies.nameFor(own(take));
        List<Group> named = by(
                takes,
                take -> isTimedByMetadataAlone(take) && sequences.getOrDefault(sequence(take), 0L) > 1
                        ? withoutCounter(take)
                        : own.apply(take));
        // Files that cannot be one instrument's are told apart by their own names, their folders and their metadata.
        return (hints.pattern().isPresent() ? named : new VaryingParts(sound, notes).merge(named))
                .stream()
                        .flatMap(group -> splitIfImpossible(group, Names::own))
                        .flatMap(group -> splitIfImpossible(group, take -> folderName(take.path()) + "/" + own(take)))
                        .flatMap(group -> splitIfImpossible(
                                group,
                                take -> take.path()
                                        .resolveSibling(own(take))
                                        .normalize()
                                        .toString()))
                        .flatMap(group -> splitIfImpossible(
                                group, take -> group.name() + "/" + take.said().device()))
                        .flatMap(Names::splitIfDevicesTakeTurns)
                        .map(group -> new Group(firstName(group, growing).orElse(group.name()), group.takes()))
                        .toList();
    }

    static List<Group> by(List<Take> takes, Function<Take, String> name) {
        return takes.stream()
                .collect(Collectors.groupingBy(name, LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(group -> new Group(group.getKey(), group.getValue()))
                .toList();
    }

    private Stream<Group> splitIfImpossible(Group group, Function<Take, String> finerName) {
        List<Take> takes = group.takes();
        boolean impossible = IntStream.range(1, takes.size())
                .anyMatch(i -> takes.get(i).start().isEmpty() || sound.clash(takes.get(i - 1), takes.get(i)));
        List<Group> parts = impossible ? by(takes, finerName) : List.of();
        return parts.size() > 1 ? parts.stream() : Stream.of(group);
    }

    /** One that is swapped for another does not come back at once, as two on a duty cycle do. */
    private static Stream<Group> splitIfDevicesTakeTurns(Group group) {
        List<String> devices =
                group.takes().stream().map(take -> take.said().device()).toList();
        long changes = IntStream.range(1, devices.size())
                .filter(i -> !devices.get(i).equals(devices.get(i - 1)))
                .count();
        return !devices.contains("") && changes > Set.copyOf(devices).size() && 2 * changes >= devices.size()
                ? by(group.takes(), take -> group.name() + "/" + take.said().device()).stream()
                : Stream.of(group);
    }

    /** The name that 0.1.0 gave these files, if it gave them one name and the right times. It kept a zone in it. */
    private Optional<String> firstName(Group group, boolean growing) {
        Set<String> names = new HashSet<>();
        for (Take take : group.takes()) {
            Optional<Stamp> plain = Stamp.plainlyIn(Take.stem(take.path()));
            boolean right = hints.pattern().isEmpty()
                    && take.said().pieces().isEmpty()
                    && own(take).equals(group.name())
                    && StartTime.all(List.of(), plain, hints.zoneOrUtc()).stream()
                            .anyMatch(start -> take.start()
                                    .filter(now -> Math.abs(now.secondsAfter(start.time())) < 1)
                                    .isPresent());
            if (!right || (names.add(plain.orElseThrow().recorder()) && names.size() > 1)) {
                return Optional.empty();
            }
        }
        return names.stream()
                .filter(name -> !name.isEmpty()
                        && !name.equals("T")
                        && !(growing && Stamp.plainlyIn(name).isPresent()))
                .findAny();
    }

    private static boolean isTimedByMetadataAlone(Take take) {
        return take.start().isPresent() && take.stamp().isEmpty();
    }

    /** ZOOM0001.WAV and ZOOM0002.WAV are a sequence. */
    private static String sequence(Take take) {
        return take.said().device() + "/" + withoutCounter(take);
    }

    private static String withoutCounter(Take take) {
        String name = COUNTER.matcher(Take.stem(take.path())).replaceFirst("");
        return name.isEmpty() ? folderName(take.path()) : name;
    }

    /** What a file's name holds beside the time, or else its folder's. */
    static String own(Take take) {
        String name = take.stamp().map(Stamp::recorder).orElseGet(() -> Take.stem(take.path()));
        return name.isEmpty() ? folderName(take.path()) : name;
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
