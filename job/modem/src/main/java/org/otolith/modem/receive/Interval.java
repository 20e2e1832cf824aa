package org.otolith.modem.receive;

/**
 * A range of samples.
 *
 * @param from the first
 * @param to one past the last
 */
public record Interval(long from, long to) {
    public boolean contains(long sample) {
        return sample >= from && sample < to;
    }

    public boolean overlaps(long otherFrom, long otherTo) {
        return from < otherTo && otherFrom < to;
    }
}
