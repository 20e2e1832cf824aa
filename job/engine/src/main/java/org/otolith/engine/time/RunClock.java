package org.otolith.engine.time;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Places a run on a time axis in microseconds, so that its samples can be compared with those of other runs. */
public sealed interface RunClock {
    /** Where the run's sample 0 lies. Runs on different clocks lie so far apart that they never meet. */
    long startMicros();

    /** Takes the time of the run's sample 0, if that is known. */
    static RunClock of(String run, @Nullable Instant start) {
        return start == null ? new Untimed(run) : new Utc(start);
    }

    /** All runs that have a time share this clock. */
    record Utc(Instant start) implements RunClock {
        @Override
        public long startMicros() {
            return Micros.of(start);
        }
    }

    /** For a run with no time. Only runs with the same name share this clock, such as the channels of one file. */
    record Untimed(String run) implements RunClock {
        /** Each name gets a range of 51 days. Checkpoints and readings' ids depend on where that lies. */
        private static final int RANGE_BITS = 42;

        @Override
        public long startMicros() {
            // The front end adds such a suffix to a run whose given name is taken.
            String givenName = run.endsWith("Hz") ? run.replaceFirst("(@[^@]*Hz)+$", "") : run;
            return -(1024L + Math.floorMod(givenName.hashCode(), 1 << 20)) << RANGE_BITS;
        }
    }
}
