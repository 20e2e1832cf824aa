package org.otolith.pipeline.operator;

import java.util.function.LongSupplier;
import org.apache.flink.metrics.Gauge;

/** The greatest lag of the last 10 to 20 s, in seconds. One thread writes it and the reporter's thread reads it. */
final class RecentLag implements Gauge<Double> {
    private static final long PERIOD_MILLIS = 10_000;

    private final LongSupplier clockMillis;
    private volatile Periods latest = new Periods(0, 0, 0);

    private record Periods(long number, long maxMillis, long previousMaxMillis) {
        Periods at(long nowMillis) {
            long now = nowMillis / PERIOD_MILLIS;
            return now == number ? this : new Periods(now, 0, now == number + 1 ? maxMillis : 0);
        }
    }

    RecentLag(LongSupplier clockMillis) {
        this.clockMillis = clockMillis;
    }

    void add(long lagMillis) {
        Periods now = latest.at(clockMillis.getAsLong());
        latest = new Periods(now.number(), Math.max(now.maxMillis(), lagMillis), now.previousMaxMillis());
    }

    @Override
    public Double getValue() {
        Periods now = latest.at(clockMillis.getAsLong());
        return Math.max(now.maxMillis(), now.previousMaxMillis()) / 1000.0;
    }
}
