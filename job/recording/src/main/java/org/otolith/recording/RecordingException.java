package org.otolith.recording;

import java.io.IOException;

/** A recording that cannot be read or written. The message names the file, the cause and the cure. */
public final class RecordingException extends IOException {
    private static final long serialVersionUID = 1L;

    /** Takes the file's path or a stream's name, and the rest of the sentence. */
    public RecordingException(Object source, String problem) {
        super(source + " " + problem);
    }
}
