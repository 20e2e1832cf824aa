package org.otolith.recording;

import java.io.IOException;
import java.nio.file.Path;

/** A recording that cannot be read or written. The message names the file, the cause and the cure. */
public final class RecordingException extends IOException {
    private static final long serialVersionUID = 1L;

    public RecordingException(Path file, String problem) {
        super(file + " " + problem);
    }
}
