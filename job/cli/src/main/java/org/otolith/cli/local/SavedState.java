package org.otolith.cli.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.SafeText;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.text.Causes;

/**
 * The checkpoints and savepoints in a data folder. It deletes none before the job has proved that another one restores.
 * Use it while holding the folder's lock.
 */
public final class SavedState {
    private static final String METADATA = "_metadata";
    private static final Pattern CHECKPOINT = Pattern.compile("chk-(\\d{1,18})");

    private final Path folder;

    /** Why Flink could not restore a checkpoint whose files have the right lengths, by its metadata file. */
    private final Map<Path, String> unreadable = new HashMap<>();

    private final List<Path> superseded = new ArrayList<>();

    /** A checkpoint or savepoint on the disk. It has a snapshot if it is whole, and else its damage. */
    private record Stored(Path metadata, long number, Instant written, Optional<Snapshot> snapshot, String damage) {}

    public SavedState(DataDir dir) {
        folder = dir.checkpoints();
    }

    public void discard() throws IOException {
        FileUtils.deleteDirectory(folder.toFile());
    }

    /** The newest that is whole. It tells of newer ones that are damaged, and throws if all are. */
    public Optional<Snapshot> newestWhole(Consumer<String> notices) throws IOException {
        List<Stored> all = newestFirst();
        List<Stored> damaged =
                all.stream().takeWhile(stored -> stored.snapshot().isEmpty()).toList();
        superseded.clear();
        if (all.isEmpty()) {
            return Optional.empty();
        }
        if (damaged.size() == all.size()) {
            throw CliException.failed(
                    "No checkpoint is whole: %s; restore a backup of %s, or start again with --fresh."
                            .formatted(damaged.get(0).damage(), folder),
                    null);
        }
        Stored whole = all.get(damaged.size());
        for (Stored stored : damaged) {
            notices.accept(SafeText.of("otolith: a checkpoint is damaged: %s.".formatted(stored.damage())));
            Path own = folderOf(stored.metadata());
            // Of a folder that a user has put here, nothing is deleted.
            if (isFlinks(folder.resolve(folder.relativize(own).getName(0)))
                    && !whole.metadata().startsWith(own)) {
                superseded.add(own);
            }
        }
        if (!damaged.isEmpty()) {
            notices.accept(("otolith: the job falls back to an earlier checkpoint. The records that it has written "
                            + "since %s may come twice; a packet keeps its id.")
                    .formatted(whole.written().truncatedTo(ChronoUnit.SECONDS)));
        }
        try (Stream<Path> jobs = Files.list(folder)) {
            jobs.filter(job -> isFlinks(job) && !whole.metadata().startsWith(job))
                    .forEach(superseded::add);
        }
        return whole.snapshot();
    }

    /** Counts a checkpoint as damaged from now on. Call it while no job runs. */
    public void passOver(RestoreException failure) throws IOException {
        Stored tried = newestFirst().stream()
                .filter(stored -> stored.number() == failure.checkpoint() && !unreadable.containsKey(stored.metadata()))
                .findFirst()
                .orElseThrow(() -> CliException.failed(
                        "The job cannot restore checkpoint %s (%s); see the log in the data folder."
                                .formatted(failure.checkpoint(), failure.getMessage()),
                        failure));
        unreadable.put(
                tried.metadata(),
                tried.snapshot().isEmpty()
                        ? tried.damage()
                        : "a file in %s cannot be restored (%s)"
                                .formatted(folderOf(tried.metadata()), failure.getMessage()));
    }

    /** Deletes what {@link #newestWhole} passed over, and what older jobs left. Call it once the job runs. */
    public void deleteSuperseded() throws IOException {
        for (Path path : superseded) {
            FileUtils.deleteDirectory(path.toFile());
        }
        superseded.clear();
    }

    private List<Stored> newestFirst() throws IOException {
        Files.createDirectories(folder);
        List<Stored> all = new ArrayList<>();
        // Flink gives this file its name last, when it has written all else.
        try (Stream<Path> files = Files.find(folder, 3, (file, attributes) -> file.endsWith(METADATA))) {
            for (Path metadata : files.toList()) {
                all.add(examine(metadata));
            }
        }
        all.sort(Comparator.comparingLong(Stored::number)
                .thenComparing(Stored::written)
                .reversed());
        return all;
    }

    private Stored examine(Path metadata) throws IOException {
        Instant written = Files.getLastModifiedTime(metadata).toInstant();
        Snapshot snapshot;
        try {
            snapshot = Snapshot.read(metadata.toString());
        } catch (IOException e) {
            // A savepoint's name has no number, so it may be the newest.
            Matcher name = CHECKPOINT.matcher(String.valueOf(folderOf(metadata).getFileName()));
            return new Stored(
                    metadata,
                    name.matches() ? Long.parseLong(name.group(1)) : Long.MAX_VALUE,
                    written,
                    Optional.empty(),
                    Files.size(metadata) == 0
                            ? metadata + " is empty"
                            : "%s cannot be read (%s)".formatted(metadata, Causes.rootMessage(e)));
        }
        Optional<String> damage =
                unreadable.containsKey(metadata) ? Optional.of(unreadable.get(metadata)) : snapshot.damage();
        return new Stored(
                metadata,
                snapshot.number(),
                written,
                damage.isEmpty() ? Optional.of(snapshot) : Optional.empty(),
                damage.orElse(""));
    }

    private static Path folderOf(Path metadata) {
        return Objects.requireNonNull(metadata.getParent());
    }

    private static boolean isFlinks(Path entry) {
        return String.valueOf(entry.getFileName()).matches("[0-9a-f]{32}|savepoint-[0-9a-f]{6}-[0-9a-f]{12}");
    }
}
