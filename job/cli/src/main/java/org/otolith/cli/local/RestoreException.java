package org.otolith.cli.local;

/** The job cannot read the state in a checkpoint, and would try that one again for ever. The message is the cause. */
public final class RestoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final long checkpoint;

    RestoreException(long checkpoint, String cause) {
        super(cause);
        this.checkpoint = checkpoint;
    }

    long checkpoint() {
        return checkpoint;
    }
}
