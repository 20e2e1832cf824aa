package org.otolith.recording.metadata;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Finds {@code STEM.log.xml} beside a recording, in any letter case, without listing a large folder for each file. */
final class SoundTrapLogFinder {
    private static final String ENDING = ".log.xml";
    private static final int MAX_FOLDERS_HELD = 64;

    /** A folder this small is listed each time, which is cheap and does not lean on its time of change. */
    private static final int FEW_FILES = 16;

    private static final Map<Path, Listing> LISTINGS = new ConcurrentHashMap<>();

    private record Listing(FileTime changed, Map<String, String> logsByLowerCase) {}

    private SoundTrapLogFinder() {}

    static Optional<Path> beside(Path recording, String stem) {
        try {
            Path usual = recording.resolveSibling(stem + ENDING);
            if (usual.toFile().exists()) {
                return Optional.of(usual);
            }
            Path folder = Objects.requireNonNull(recording.toAbsolutePath().getParent());
            return Optional.ofNullable(logsIn(folder).get(stem.toLowerCase(Locale.ROOT) + ENDING))
                    .map(recording::resolveSibling);
        } catch (IOException | DirectoryIteratorException | InvalidPathException e) {
            // A folder may let its files be read but not listed, and a name may have no spelling in this locale.
            return Optional.empty();
        }
    }

    private static Map<String, String> logsIn(Path folder) throws IOException {
        FileTime changed = Files.getLastModifiedTime(folder);
        Listing held = LISTINGS.get(folder);
        if (held != null && held.changed.equals(changed)) {
            return held.logsByLowerCase;
        }
        Map<String, String> logs = new HashMap<>();
        int count = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                String name = String.valueOf(file.getFileName());
                if (name.toLowerCase(Locale.ROOT).endsWith(ENDING)) {
                    logs.put(name.toLowerCase(Locale.ROOT), name);
                }
                count++;
            }
        }
        if (count > FEW_FILES) {
            if (LISTINGS.size() >= MAX_FOLDERS_HELD) {
                LISTINGS.clear();
            }
            LISTINGS.put(folder, new Listing(changed, logs));
        }
        return logs;
    }
}
