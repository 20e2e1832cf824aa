package org.otolith.engine.record;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.time.RunClock;

/**
 * Where samples come from.
 *
 * @param hydrophone the hydrophone's name
 * @param run names one unbroken count of samples
 * @param start the time of the run's sample 0, if known
 * @param source the file, if any
 */
public record Origin(
        String hydrophone,
        String run,
        @Nullable Instant start,
        @Nullable Source source) {
    public static final int MAX_NAME_LENGTH = 200;

    /**
     * One channel of a file.
     *
     * @param file its name
     * @param channel from 0
     * @param id names its content
     * @param startS where in the run it starts
     */
    public record Source(String file, int channel, String id, double startS) {}

    /** The time {@code seconds} into the run, to the microsecond. */
    public @Nullable Instant timeAt(double seconds) {
        return start == null ? null : start.plus(Math.round(seconds * 1e6), ChronoUnit.MICROS);
    }

    public RunClock clock() {
        return RunClock.of(run, start);
    }
}
