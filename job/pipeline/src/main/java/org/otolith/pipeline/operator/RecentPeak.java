package org.otolith.pipeline.operator;

import java.util.function.LongSupplier;

/** The greatest value of the last 10 to 20 s, or 0. One thread writes it and the reporter's thread reads it. */
final class RecentPeak {
    private static final long PERIOD_MILLIS = 10_000;

    private final LongSupplier clockMillis;
    private volatile Periods latest = new Periods(0, 0, 0);

    private record Periods(long number, double peak, double previousPeak) {
        Periods at(long nowMillis) {
            long now = nowMillis / PERIOD_MILLIS;
            return now == number ? this : new Periods(now, 0, now == number + 1 ? peak : 0);
        }
    }

    RecentPeak(LongSupplier clockMillis) {
        this.clockMillis = clockMillis;
    }

    void add(double value) {
        Periods now = latest.at(clockMillis.getAsLong());
        latest = new Periods(now.number(), Math.max(now.peak(), value), now.previousPeak());
    }

    double get() {
        Periods now = latest.at(clockMillis.getAsLong());
        return Math.max(now.peak(), now.previousPeak());
    }
}
