package org.otolith.cli.feed;

import java.util.concurrent.TimeUnit;
import org.otolith.pipeline.record.Block;

/** Holds blocks back until a live hydrophone would have had them. */
public final class Pace {
    private final long startNanos = System.nanoTime();

    /** Waits until the block's last sample is due. */
    public void await(Block block) throws InterruptedException {
        double dueS = (double) (block.firstSample() + block.count()) / block.sampleRateHz();
        TimeUnit.NANOSECONDS.sleep(startNanos + (long) (dueS * 1e9) - System.nanoTime());
    }
}
