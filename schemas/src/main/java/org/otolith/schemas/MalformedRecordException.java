package org.otolith.schemas;

import java.io.IOException;

/** A Kafka value that cannot be used. The message says why, in a sentence. */
public final class MalformedRecordException extends IOException {
    private static final long serialVersionUID = 1L;

    public MalformedRecordException(String reason) {
        super(reason);
    }

    public MalformedRecordException(String reason, Throwable cause) {
        super(reason, cause);
    }
}
