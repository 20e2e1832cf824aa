package org.otolith.it.recovery;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds and damages the files of checkpoints. */
final class Checkpoints {
    private Checkpoints() {}

    /** The folder of the newest complete checkpoint in a data folder. A job may be running. */
    static Optional<Path> newest(Path dataDir) {
        return children(dataDir.resolve("checkpoints"))
                .flatMap(Checkpoints::children)
                .filter(path -> path.getFileName().toString().startsWith("chk-"))
                .filter(path -> Files.exists(path.resolve("_metadata")))
                .max(Comparator.comparingLong(Checkpoints::number));
    }

    static long number(Path checkpoint) {
        return Long.parseLong(checkpoint.getFileName().toString().substring("chk-".length()));
    }

    /** The largest state file, or the metadata if all state lies in that. */
    static Path largestFile(Path checkpoint) {
        return children(checkpoint)
                .filter(file -> !file.endsWith("_metadata"))
                .max(Comparator.comparingLong(file -> file.toFile().length()))
                .orElse(checkpoint.resolve("_metadata"));
    }

    static Path cutInHalf(Path file) throws IOException {
        byte[] whole = Files.readAllBytes(file);
        return Files.write(file, Arrays.copyOf(whole, whole.length / 2));
    }

    private static Stream<Path> children(Path folder) {
        return Stream.ofNullable(folder.toFile().listFiles())
                .flatMap(Stream::of)
                .map(File::toPath);
    }
}
