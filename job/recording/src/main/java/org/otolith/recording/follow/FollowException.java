package org.otolith.recording.follow;

import java.io.IOException;

/** A folder cannot be followed any further. The message gives the cause and what to do. */
public final class FollowException extends IOException {
    private static final long serialVersionUID = 1L;

    FollowException(String sentence) {
        super(sentence);
    }
}
