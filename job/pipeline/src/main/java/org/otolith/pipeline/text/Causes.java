package org.otolith.pipeline.text;

import java.util.Objects;

/** Extracts a short message from an exception, for error messages. */
public final class Causes {
    private Causes() {}

    /** The first line of what the innermost cause says. */
    public static String rootMessage(Throwable e) {
        Throwable cause = e.getCause();
        if (cause != null) {
            return rootMessage(cause);
        }
        return Objects.requireNonNullElse(e.getMessage(), "")
                .lines()
                .findFirst()
                .orElse(e.getClass().getSimpleName());
    }
}
