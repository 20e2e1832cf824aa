package org.otolith.recording;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * The recording that a chunk or a log speaks of.
 *
 * @param path empty for a stream
 * @param format as its header has it
 * @param frameBytes in the WAV file that it is or was
 * @param frames empty for a stream
 * @param warnings takes the rest of a sentence that begins with its name
 */
record Subject(
        Optional<Path> path, AudioFormat format, int frameBytes, OptionalLong frames, Consumer<String> warnings) {
    /** No recorder has more, so a higher rate in a chunk is damage. */
    static final int MAX_RATE_HZ = 10_000_000;

    /** Its name without the extension, and without both in {@code a.wav.flac}; empty for a stream. */
    String stem() {
        return path.map(file -> String.valueOf(file.getFileName()))
                .map(name -> name.replaceFirst("(?i)(?<=.)(\\.wav)?\\.[a-z]\\w{0,4}$", ""))
                .orElse("");
    }

    void warn(String problem) {
        warnings.accept(problem);
    }

    void ignore(String source, Damaged damage) {
        warn("has %s that %s; it is not used, so check the file's times.".formatted(source, damage.getMessage()));
    }
}
