package org.otolith.recording.follow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.RecordingException;
import org.otolith.recording.folder.FileSearch;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.RecordingFile;

/** Watches the files of a folder appear and change, and tells which of them are complete. */
final class GrowingFolder {
    /** A file whose header says that it is whole must also have rested this long, for its side files' sake too. */
    private static final Duration REST = Duration.ofSeconds(3);

    /** Any other may be one that a loss of power left open. */
    private static final Duration LONG_REST = Duration.ofMinutes(1);

    private final List<Path> paths;
    private final InputHints hints;
    private final FolderFollower.Destination destination;
    private final Planner planner;
    private final Consumer<String> warnings;
    private final Map<Path, Seen> states = new TreeMap<>();
    private final Map<String, Long> problemsSinceNanos = new HashMap<>();

    /** One state of a file. */
    private static final class Seen {
        final List<Object> state;
        final long sinceNanos = System.nanoTime();

        @Nullable
        RecordingFile file;

        @Nullable
        IOException failure;

        boolean rested;
        boolean settled;

        Seen(List<Object> state) {
            this.state = state;
        }
    }

    GrowingFolder(
            List<Path> paths,
            InputHints hints,
            FolderFollower.Destination destination,
            Planner planner,
            Consumer<String> warnings) {
        this.paths = paths;
        this.hints = hints;
        this.destination = destination;
        this.planner = planner;
        this.warnings = warnings;
    }

    /** Looks again, and says whether a file has come to rest or has gone since the last look. */
    boolean look() throws IOException {
        FileSearch search = new FileSearch(paths, hints.raw().isPresent());
        // An original may be there a while before its conversion.
        for (RecordingException problem : search.problems()) {
            String sentence = String.valueOf(problem.getMessage());
            if (hasPassed(problemsSinceNanos.computeIfAbsent(sentence, any -> System.nanoTime()), LONG_REST)) {
                warnings.accept(sentence);
            }
        }
        List<Path> found = search.recordings();
        boolean news = states.keySet().retainAll(Set.copyOf(found));
        boolean hex = Planner.areHexNames(found);
        for (Path path : found) {
            try {
                BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
                List<Object> state = List.of(now.size(), now.lastModifiedTime());
                Seen seen = states.compute(
                        path, (any, old) -> old != null && old.state.equals(state) ? old : new Seen(state));
                boolean hadRested = seen.rested;
                news |= !seen.settled && (settles(path, seen, hex) || seen.rested != hadRested);
            } catch (NoSuchFileException e) {
                news |= states.remove(path) != null;
            }
        }
        return news;
    }

    private boolean settles(Path path, Seen seen, boolean hex) {
        boolean rested = hasPassed(seen.sinceNanos, REST);
        boolean givenUp = hasPassed(seen.sinceNanos, LONG_REST);
        // It is read at first sight, for its time, and again when its side files have had time to come.
        if ((seen.file == null && seen.failure == null) || (rested && !seen.rested)) {
            seen.rested = rested;
            try {
                RecordingFile file = planner.read(path, hex, rested ? warnings : warning -> {});
                destination.checkFormat(path, file.format());
                seen.file = file;
            } catch (IOException e) {
                seen.failure = e;
            }
        }
        if (seen.file == null && seen.failure != null && givenUp) {
            warnings.accept(String.valueOf(
                    RecordingException.unreadable(path, seen.failure).getMessage()));
        }
        seen.settled = givenUp || (rested && seen.file != null && seen.file.whole());
        return seen.settled;
    }

    /** Those that are still being written too. */
    List<RecordingFile> files() {
        return states.values().stream()
                .flatMap(seen -> Stream.ofNullable(seen.file))
                .toList();
    }

    /**
     * Whether a file is done, and no file before it in its folder has yet to get a header.
     *
     * @param followed whether its recorder has begun another, which is the only sign that a FLAC with no length gives
     */
    boolean isReady(RecordingFile file, boolean followed) {
        Path path = file.path();
        Seen seen = states.get(path);
        return seen != null
                && file.equals(seen.file)
                && (seen.settled || (seen.rested && followed && file.isFlac()))
                && states.entrySet().stream()
                        .takeWhile(earlier -> !earlier.getKey().equals(path))
                        .noneMatch(earlier -> !earlier.getValue().settled
                                && earlier.getValue().file == null
                                && Objects.equals(earlier.getKey().getParent(), path.getParent()));
    }

    /** Whether a file has not changed for this long. */
    boolean hasRested(Path path, Duration time) {
        Seen seen = states.get(path);
        return seen != null && hasPassed(seen.sinceNanos, time);
    }

    private static boolean hasPassed(long sinceNanos, Duration time) {
        return System.nanoTime() - sinceNanos >= time.toNanos();
    }
}
