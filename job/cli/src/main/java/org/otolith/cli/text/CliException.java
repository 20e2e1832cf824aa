package org.otolith.cli.text;

import org.jspecify.annotations.Nullable;

/** An expected failure, with its exit status. The message is one sentence with the cause and what to do. */
public final class CliException extends RuntimeException {
    public static final int FAILED = 1;
    public static final int WRONG_INPUT = 2;

    private static final long serialVersionUID = 1L;

    private final int status;

    private CliException(int status, String sentence, @Nullable Throwable cause) {
        super(sentence, cause);
        this.status = status;
    }

    public static CliException wrongInput(String sentence) {
        return new CliException(WRONG_INPUT, sentence, null);
    }

    public static CliException wrongInput(String sentence, Throwable cause) {
        return new CliException(WRONG_INPUT, sentence, cause);
    }

    public static CliException failed(String sentence, @Nullable Throwable cause) {
        return new CliException(FAILED, sentence, cause);
    }

    public int status() {
        return status;
    }
}
