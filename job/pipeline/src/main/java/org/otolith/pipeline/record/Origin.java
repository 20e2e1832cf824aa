package org.otolith.pipeline.record;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Where a run of samples comes from.
 *
 * @param hydrophone the hydrophone's name
 * @param run names one unbroken count of samples
 * @param start the time of the run's sample 0, if known
 * @param file the source file's name, if any
 * @param channel the channel in that file
 */
public record Origin(
        String hydrophone,
        String run,
        @Nullable Instant start,
        @Nullable String file,
        @Nullable Integer channel) {
    public static final int MAX_NAME_LENGTH = 200;

    /** The time {@code seconds} into the run, to the microsecond. */
    public @Nullable Instant timeAt(double seconds) {
        return start == null ? null : start.plus(Math.round(seconds * 1e6), ChronoUnit.MICROS);
    }
}
