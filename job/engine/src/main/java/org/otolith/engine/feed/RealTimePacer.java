package org.otolith.engine.feed;

import java.util.concurrent.TimeUnit;

/** Delays blocks, so that they come as fast as a live hydrophone would record them. */
public final class RealTimePacer {
    private final long startNanos = System.nanoTime();

    public double elapsedS() {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    /** Waits until this much signal could have been recorded. */
    public void await(double dueS) throws InterruptedException {
        TimeUnit.NANOSECONDS.sleep(startNanos + (long) (dueS * 1e9) - System.nanoTime());
    }
}
