package org.otolith.engine.time;

/**
 * Decides whether a hydrophone or node has sent nothing for some duration. The wall clock alone cannot tell: if the job
 * is behind its input, the records may be waiting in Kafka. All three times are by the wall clock.
 *
 * @param caughtUpMillis the job has read every block that was sent before this
 * @param listeningSinceMillis when the job started; silence before that does not count
 */
public record JobClock(long nowMillis, long caughtUpMillis, long listeningSinceMillis) {
    /** For a driver with no clock: nothing is ever silent. */
    public static final JobClock STOPPED = new JobClock(0, 0, 0);

    /** While the job catches up, a key looks again no sooner and no later than this. */
    private static final long SOONEST_MILLIS = 50;

    private static final long LATEST_MILLIS = 1000;

    public JobClock {
        caughtUpMillis = Math.max(0, Math.min(nowMillis, caughtUpMillis));
    }

    public boolean hasBeenSilent(long heardMillis, long forMillis) {
        return caughtUpMillis >= dueMillis(heardMillis, forMillis);
    }

    /** When {@link #hasBeenSilent} is worth asking again. */
    public long nextLookMillis(long heardMillis, long forMillis) {
        long dueMillis = dueMillis(heardMillis, forMillis);
        return dueMillis > nowMillis
                ? dueMillis
                : nowMillis + Math.max(SOONEST_MILLIS, Math.min(LATEST_MILLIS, dueMillis - caughtUpMillis));
    }

    private long dueMillis(long heardMillis, long forMillis) {
        return Math.max(heardMillis, listeningSinceMillis) + forMillis;
    }
}
