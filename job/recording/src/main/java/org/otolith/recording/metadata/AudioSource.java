package org.otolith.recording.metadata;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.otolith.recording.AudioFormat;

/**
 * The file or stream whose metadata is being read.
 *
 * @param format as the header states it
 * @param frameBytes the size of a frame in the WAV file, or in the WAV file that a FLAC file was made from
 * @param warnings takes a problem, as the rest of a sentence that begins with the file's name
 */
record AudioSource(
        Optional<Path> path, AudioFormat format, int frameBytes, OptionalLong frames, Consumer<String> warnings) {
    /** No recorder samples faster, so a higher rate in a chunk is damage. */
    static final int MAX_RATE_HZ = 10_000_000;

    /** The file's name without its extension, and without both in {@code a.wav.flac}; empty for a stream. */
    String stem() {
        return path.map(file -> String.valueOf(file.getFileName()))
                .map(name -> name.replaceFirst("(?i)(?<=.)(\\.wav)?\\.[a-z]\\w{0,4}$", ""))
                .orElse("");
    }

    /** How many of the first {@code count} frames exist. A stream is assumed to have them all. */
    long framesWithin(long count) {
        return Math.min(count, frames.orElse(count));
    }

    boolean hasFrame(long index) {
        return framesWithin(index + 1) > index;
    }

    void warn(String problem) {
        warnings.accept(problem);
    }

    void ignore(String metadata, DamagedMetadataException damage) {
        warn("has %s that %s; it is not used, so check the file's times.".formatted(metadata, damage.getMessage()));
    }
}
