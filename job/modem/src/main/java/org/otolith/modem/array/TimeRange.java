package org.otolith.modem.array;

/** The time from {@code fromMicros} up to but not including {@code toMicros}. */
public record TimeRange(long fromMicros, long toMicros) {
    public boolean contains(long micros) {
        return micros >= fromMicros && micros < toMicros;
    }

    /** The shortest range that covers both. */
    public TimeRange hull(TimeRange other) {
        return new TimeRange(Math.min(fromMicros, other.fromMicros), Math.max(toMicros, other.toMicros));
    }

    public boolean overlaps(long otherFromMicros, long otherToMicros) {
        return fromMicros < otherToMicros && otherFromMicros < toMicros;
    }
}
