package org.otolith.modem.receive;

/**
 * A range of samples, or of microseconds.
 *
 * @param from the first
 * @param to one past the last
 */
public record Interval(long from, long to) {
    public boolean contains(long sample) {
        return sample >= from && sample < to;
    }

    /** The least that covers both. */
    public Interval hull(Interval other) {
        return new Interval(Math.min(from, other.from), Math.max(to, other.to));
    }

    public boolean overlaps(long otherFrom, long otherTo) {
        return from < otherTo && otherFrom < to;
    }
}
