package org.otolith.modem.array;

import java.util.stream.Stream;

/** The time from {@code fromMicros} up to but not including {@code toMicros}. */
public record TimeRange(long fromMicros, long toMicros) {
    public boolean contains(long micros) {
        return micros >= fromMicros && micros < toMicros;
    }

    /** The shortest range that covers both. */
    public TimeRange hull(TimeRange other) {
        return new TimeRange(Math.min(fromMicros, other.fromMicros), Math.max(toMicros, other.toMicros));
    }

    /** The parts of this range that lie outside another. */
    public Stream<TimeRange> without(TimeRange other) {
        return Stream.of(
                        new TimeRange(fromMicros, Math.min(toMicros, other.fromMicros)),
                        new TimeRange(Math.max(fromMicros, other.toMicros), toMicros))
                .filter(part -> part.fromMicros < part.toMicros);
    }

    public boolean overlaps(long otherFromMicros, long otherToMicros) {
        return fromMicros < otherToMicros && otherFromMicros < toMicros;
    }
}
