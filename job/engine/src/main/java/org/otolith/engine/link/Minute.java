package org.otolith.engine.link;

import java.time.Instant;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The counts of one hydrophone's links in one minute of a run.
 *
 * @param tallies by user
 */
public record Minute(String hydrophone, Start start, SortedMap<Integer, LinkTally> tallies) {
    static final int SECONDS = 60;

    /** Where a minute starts. Minutes are numbered from the run's sample 0. */
    public record Start(String run, long number, @Nullable Instant time) {
        double offsetS() {
            return (double) number * SECONDS;
        }
    }
}
