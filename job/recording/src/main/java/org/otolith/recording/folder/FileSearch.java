package org.otolith.recording.folder;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.otolith.recording.RecordingException;

/** Finds the recordings among files and folders. */
public final class FileSearch {
    private static final Set<String> READ = Set.of("wav", "wave", "bwf", "rf64", "flac");
    private static final Set<String> RAW = Set.of("raw", "pcm", "bin", "dat");

    /** Sound that Otolith does not read. Passing over it in silence would pass for "no packets". */
    private static final Set<String> UNREAD =
            Set.of("sud", "aif", "aiff", "aifc", "w64", "caf", "au", "wv", "mp3", "ogg", "opus", "m4a");

    private final Set<String> extensions;
    private final Map<Path, Path> found = new LinkedHashMap<>();
    private final List<RecordingException> problems = new ArrayList<>();
    private final List<Path> unread = new ArrayList<>();
    private final SortedMap<Path, String> skipped = new TreeMap<>();

    /** Searches the folders with all below them. A file that is named alone is taken whatever it is called. */
    public FileSearch(List<Path> paths, boolean rawSamples) throws IOException {
        extensions = rawSamples ? RAW : READ;
        for (Path path : paths) {
            if (Files.isDirectory(path)) {
                walk(path);
            } else if (paths.size() == 1 || !Files.isRegularFile(path) || isUnlabelledRecording(path)) {
                add(path);
            } else {
                consider(path);
            }
        }
        Map<String, Path> byStem = new HashMap<>();
        found.values()
                .forEach(file -> byStem.putIfAbsent(RecordingFile.stem(file).toLowerCase(Locale.ROOT), file));
        for (Path file : unread) {
            Optional.ofNullable(byStem.get(RecordingFile.stem(file).toLowerCase(Locale.ROOT)))
                    .or(() -> conversionOf(file))
                    .ifPresentOrElse(
                            converted -> skipped.put(file, "the original of " + converted),
                            () -> problems.add(new RecordingException(
                                    file, "is in a format that Otolith does not read; convert it to WAV or FLAC.")));
        }
    }

    /** Each once, however many ways lead to it. */
    public List<Path> recordings() {
        return List.copyOf(found.values());
    }

    public List<RecordingException> problems() {
        return problems;
    }

    /** The logs and other files that were passed over, each with the reason. */
    public SortedMap<Path, String> skipped() {
        return skipped;
    }

    private void walk(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path dir, BasicFileAttributes attributes) {
                boolean system = String.valueOf(dir.getFileName())
                        .matches("[.$].*|__MACOSX|System Volume Information|lost\\+found");
                return system && !dir.equals(folder) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                files.add(file);
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException e) {
                if (!(e instanceof FileSystemLoopException)) {
                    problems.add(new RecordingException(file, "cannot be opened; check its permissions."));
                }
                return FileVisitResult.CONTINUE;
            }
        });
        Collections.sort(files);
        for (Path file : files) {
            consider(file);
        }
    }

    private void consider(Path file) throws IOException {
        // macOS leaves ._NAME.wav beside each file on a memory card.
        boolean hidden = String.valueOf(file.getFileName()).startsWith(".");
        if (!hidden && extensions.contains(extension(file))) {
            add(file);
        } else if (!hidden && UNREAD.contains(extension(file))) {
            unread.add(file);
        } else {
            skipped.put(file, hidden ? "hidden" : "not a recording, by its extension");
        }
    }

    private void add(Path file) throws IOException {
        found.putIfAbsent(Files.isRegularFile(file) ? file.toRealPath() : file, file);
    }

    private static Optional<Path> conversionOf(Path file) {
        return Stream.of(".wav", ".WAV", ".flac")
                .map(suffix -> file.resolveSibling(RecordingFile.stem(file) + suffix))
                .filter(Files::exists)
                .findFirst();
    }

    /** SoundTrap's .dwv files are WAV inside, but hold clicks cut out of the recording. */
    private static boolean isUnlabelledRecording(Path file) throws IOException {
        if (extension(file).equals("dwv") || !Files.isReadable(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(12), StandardCharsets.ISO_8859_1).matches("(?s)fLaC.*|.{8}WAVE");
        }
    }

    private static String extension(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    }
}
