package org.otolith.pipeline.operator;

import java.util.OptionalLong;
import org.apache.flink.streaming.api.TimerService;
import org.otolith.engine.time.JobClock;

/**
 * Manages two Flink timers for each key. A processing-time timer wakes the stage when it has asked for that, and the
 * key's state stores its time. An event-time timer fires only when the input ends.
 */
final class Timers {
    /** The watermark that Flink sends when the input ends. The others tell by when the source had caught up. */
    private static final long END_OF_INPUT = Long.MAX_VALUE;

    /** Restored timers fire at once, before the source has had a chance to deliver. */
    private OptionalLong listeningSinceMillis = OptionalLong.empty();

    JobClock clock(TimerService service) {
        return clock(service, service.currentProcessingTime());
    }

    /** For a timer, which may fire a moment before the clock shows its time. */
    JobClock clock(TimerService service, long timerMillis) {
        long nowMillis = Math.max(service.currentProcessingTime(), timerMillis);
        listeningSinceMillis = OptionalLong.of(listeningSinceMillis.orElse(nowMillis));
        return new JobClock(nowMillis, service.currentWatermark(), listeningSinceMillis.getAsLong());
    }

    /**
     * Has the key woken by a time, and returns the timer's. One that comes too early sets the next, which is cheaper
     * than moving it for each record.
     */
    static OptionalLong wakeBy(TimerService service, OptionalLong setMillis, long dueMillis) {
        wakeAtEnd(service);
        return setMillis.isEmpty() || dueMillis < setMillis.getAsLong()
                ? move(service, setMillis, OptionalLong.of(dueMillis))
                : setMillis;
    }

    /** Moves the timer and returns its time. With no time given, it drops both of the key's timers. */
    static OptionalLong move(TimerService service, OptionalLong setMillis, OptionalLong dueMillis) {
        setMillis.ifPresent(service::deleteProcessingTimeTimer);
        dueMillis.ifPresentOrElse(
                service::registerProcessingTimeTimer, () -> service.deleteEventTimeTimer(END_OF_INPUT));
        return dueMillis;
    }

    static void wakeAtEnd(TimerService service) {
        service.registerEventTimeTimer(END_OF_INPUT);
    }
}
