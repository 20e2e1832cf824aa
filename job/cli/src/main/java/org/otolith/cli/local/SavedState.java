package org.otolith.cli.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.otolith.cli.text.CliException;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.text.Causes;

/** The checkpoints and savepoints in a data folder. Use it while holding the folder's lock. */
public final class SavedState {
    private final Path folder;

    public SavedState(DataDir dir) {
        folder = dir.checkpoints();
    }

    public void discard() throws IOException {
        FileUtils.deleteDirectory(folder.toFile());
    }

    /** Returns the newest that is complete, and deletes what older jobs left. */
    public Optional<Snapshot> keepLatest() throws IOException {
        Files.createDirectories(folder);
        // Flink gives this file its name last, when all else is on the disk.
        Map<Path, Snapshot> complete;
        try (Stream<Path> files = Files.find(folder, 3, (file, attributes) -> file.endsWith("_metadata"))) {
            complete = files.collect(Collectors.toMap(file -> file, SavedState::read));
        }
        Optional<Map.Entry<Path, Snapshot>> latest = complete.entrySet().stream()
                .max(Comparator.comparingLong(entry -> entry.getValue().number()));
        try (Stream<Path> jobs = Files.list(folder)) {
            for (Path job : jobs.toList()) {
                if (latest.isPresent() && !latest.get().getKey().startsWith(job) && isFlinks(job)) {
                    FileUtils.deleteDirectory(job.toFile());
                }
            }
        }
        return latest.map(Map.Entry::getValue);
    }

    private static boolean isFlinks(Path entry) {
        return String.valueOf(entry.getFileName()).matches("[0-9a-f]{32}|savepoint-[0-9a-f]{6}-[0-9a-f]{12}");
    }

    private static Snapshot read(Path metadata) {
        try {
            return Snapshot.read(metadata.toString());
        } catch (IOException e) {
            throw CliException.failed(
                    "%s is damaged (%s); restore a backup, or start again with --fresh."
                            .formatted(metadata, Causes.rootMessage(e)),
                    e);
        }
    }
}
