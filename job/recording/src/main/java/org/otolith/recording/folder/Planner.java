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
import org.otolith.recording.Stamp;

/** Sorts files into recorders, and gives each its time. It remembers what it has compared, for a folder that grows. */
public final class Planner {
    private final Hints hints;
    private final SameSound sound;
    private final boolean growing;
    private final Map<Take, Integer> signatures = new HashMap<>();

    /**
     * What is to be read.
     *
     * @param recorders each with its files
     * @param notes what the user should know
     */
    public record Plan(List<Recorder> recorders, Notes notes) {}

    public Planner(Hints hints, boolean growing) {
        this.hints = hints;
        this.growing = growing;
        sound = new SameSound(hints.raw());
    }

    /** Reads what a file and its name say. Its neighbours are the other files that are being read. */
    public Take take(Path path, boolean amongHexNames, Consumer<String> warnings) throws IOException {
        Optional<Stamp> described =
                hints.pattern().flatMap(pattern -> pattern.match(String.valueOf(path.getFileName())));
        if (hints.pattern().isPresent() && described.isEmpty()) {
            warnings.accept(path + " does not match --name-pattern, so its name is read as usual.");
        }
        return Take.of(path, described.or(() -> Stamp.in(Take.stem(path), amongHexNames)), hints, warnings);
    }

    /** Tells files of one name apart by their first samples, which a conversion keeps. */
    public int signatureOf(Take take) {
        return signatures.computeIfAbsent(take, any -> Arrays.hashCode(sound.glance(take)));
    }

    public static boolean areHexNames(Collection<Path> paths) {
        return 2 * paths.stream().filter(path -> Stamp.isHex(Take.stem(path))).count() >= paths.size();
    }

    /** Empty if a start was given, and it is not clear of which file. */
    public Optional<Plan> plan(List<Take> all) {
        Notes notes = new Notes();
        Copies copies = new Copies(sound, notes);
        List<Take> takes = Names.by(copies.without(all), Names::own).stream()
                .flatMap(group -> Disagreements.settle(group, hints, notes).takes().stream())
                .toList();
        List<Names.Group> groups = hints.hydrophone()
                .map(name -> Names.by(inOrderOf(all, takes), take -> name))
                .orElseGet(() -> new Names(sound, copies, notes, hints).group(inOrderOf(all, takes), growing));
        Optional<List<Names.Group>> timed = hints.start().isEmpty() || groups.isEmpty()
                ? Optional.of(groups)
                : startingAt(groups, hints.start().get()).map(List::of);
        return timed.map(found -> new Plan(
                found.stream()
                        .map(group -> new Recorder(group.name(), Joints.place(group, sound, notes)))
                        .toList(),
                notes));
    }

    private static List<Take> inOrderOf(List<Take> given, List<Take> takes) {
        Map<Path, Take> byPath = takes.stream().collect(Collectors.toMap(Take::path, take -> take));
        return given.stream()
                .flatMap(take -> Stream.ofNullable(byPath.get(take.path())))
                .toList();
    }

    /** Puts the first file's start at a given time. The others keep their distance from it. */
    private static Optional<Names.Group> startingAt(List<Names.Group> groups, Instant time) {
        List<Take> takes = groups.get(0).takes();
        if (groups.size() > 1
                || (takes.size() > 1
                        && takes.stream().anyMatch(take -> take.start().isEmpty()))) {
            return Optional.empty();
        }
        Instant first = takes.get(0).start().map(StartTime::time).orElse(time);
        return Optional.of(new Names.Group(
                groups.get(0).name(),
                takes.stream()
                        .map(take -> take.startingAt(new StartTime(
                                time.plus(Duration.between(
                                        first, take.start().map(StartTime::time).orElse(first))),
                                StartTime.Basis.GIVEN,
                                take.start().map(StartTime::exact).orElse(true),
                                Optional.empty())))
                        .toList()));
    }
}
