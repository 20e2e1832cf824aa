package org.otolith.engine.time;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Times as microseconds since 1970. {@link ChronoUnit#between} would overflow after the year 2262. */
public final class Micros {
    private Micros() {}

    public static long of(Instant time) {
        return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    }

    public static Instant toInstant(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }
}
