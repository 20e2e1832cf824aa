package org.otolith.engine.array;

import org.otolith.engine.record.Block;
import org.otolith.modem.array.TimeRange;

/**
 * Tells an array that a block of one of its hydrophones has entered the job, so that the array waits for the block's
 * residual. The range is the block's start and end on its run's clock.
 */
public record BlockNotice(String hydrophone, TimeRange range) {
    public static BlockNotice of(Block block) {
        long fromMicros =
                block.origin().clock().startMicros() + Math.round(block.firstSample() * 1e6 / block.sampleRateHz());
        return new BlockNotice(
                block.origin().hydrophone(), new TimeRange(fromMicros, fromMicros + Math.round(block.seconds() * 1e6)));
    }
}
