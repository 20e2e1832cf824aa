package org.otolith.recording;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;

/** A recording cannot be read or written. The message names the file, the cause and what to do. */
public final class RecordingException extends IOException {
    private static final long serialVersionUID = 1L;

    /** Takes the file's path or a stream's name, and the rest of the sentence. */
    public RecordingException(Object source, String problem) {
        super(source + " " + problem);
    }

    /** Any failure to read a file, as an exception that names the file. */
    public static RecordingException unreadable(Path file, IOException cause) {
        String reason =
                Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        return cause instanceof RecordingException named
                ? named
                : new RecordingException(file, "could not be read (%s); check the disk.".formatted(reason));
    }
}
