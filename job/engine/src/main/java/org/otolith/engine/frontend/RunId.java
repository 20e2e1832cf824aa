package org.otolith.engine.frontend;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;

/**
 * Decides whether a block belongs to a run. The block must have the run's name and sample rate, and its time must fit.
 * So a source that changes its rate or resets its clock starts a new run, even if it keeps the name.
 *
 * @param givenName the run's name in the blocks
 * @param sampleRateHz also separates passband from baseband blocks, whose rate is always lower
 * @param earliestStart the earliest time for sample 0 that follows from any block; null if no block has a time
 * @param latestStart the latest such time; the two differ if the source's clock drifts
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
