package org.otolith.engine.frontend;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;

/**
 * Tells a run's blocks from others. A source that changes its rate or its clock and keeps the run's name has started a
 * new run all the same.
 *
 * @param givenName the name in the blocks
 * @param sampleRateHz it also tells the two kinds of block apart: no passband is as slow as the baseband
 * @param earliestStart the least time that a block has implied for sample 0, if any has a time
 * @param latestStart the greatest; a drifting clock moves them apart
 */
public record RunId(
        String givenName,
        int sampleRateHz,
        @Nullable Instant earliestStart,
        @Nullable Instant latestStart) {
    /** Time stamps may jitter by this much. */
    private static final Duration JUMP = Duration.ofSeconds(1);

    static RunId of(Block block) {
        Origin origin = block.origin();
        return new RunId(origin.run(), block.sampleRateHz(), origin.start(), origin.start());
    }

    boolean covers(Block block) {
        Instant start = block.origin().start();
        boolean jumped = start != null
                && earliestStart != null
                && latestStart != null
                && !(start.isAfter(earliestStart.minus(JUMP)) && start.isBefore(latestStart.plus(JUMP)));
        return !jumped
                && sampleRateHz == block.sampleRateHz()
                && givenName.equals(block.origin().run());
    }

    RunId widenedBy(Block block) {
        Instant start = block.origin().start();
        if (start == null) {
            return this;
        }
        return new RunId(
                givenName,
                sampleRateHz,
                earliestStart == null || start.isBefore(earliestStart) ? start : earliestStart,
                latestStart == null || start.isAfter(latestStart) ? start : latestStart);
    }

    /** For a run whose given name is taken. It follows from the first block, so a replay gives the same. */
    String derivedName() {
        return givenName + "@" + (earliestStart == null ? "" : earliestStart.truncatedTo(ChronoUnit.SECONDS) + "/")
                + sampleRateHz + "Hz";
    }
}
