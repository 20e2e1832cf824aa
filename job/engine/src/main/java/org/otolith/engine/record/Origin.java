package org.otolith.engine.record;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.time.RunClock;

/** The hydrophone and run that samples come from, with the time of the run's sample 0 and the file, if known. */
public record Origin(
        String hydrophone,
        String run,
        @Nullable Instant start,
        @Nullable Source source) {
    public static final int MAX_NAME_LENGTH = 200;

    /** A file's channel, counted from 0. The id is a hash of the file, which begins {@code startS} into the run. */
    public record Source(String file, int channel, String id, double startS) {}

    /** The time {@code seconds} into the run, to the microsecond. */
    public @Nullable Instant timeAt(double seconds) {
        return start == null ? null : start.plus(Math.round(seconds * 1e6), ChronoUnit.MICROS);
    }

    public RunClock clock() {
        return RunClock.of(run, start);
    }

    public Origin startingAt(@Nullable Instant newStart) {
        return new Origin(hydrophone, run, newStart, source);
    }
}
