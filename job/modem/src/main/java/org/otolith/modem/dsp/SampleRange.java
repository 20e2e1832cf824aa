package org.otolith.modem.dsp;

/** The sample indices, or lags in samples, from {@code from} up to but not including {@code to}. */
public record SampleRange(long from, long to) {
    public boolean contains(long sample) {
        return sample >= from && sample < to;
    }

    public boolean overlaps(long otherFrom, long otherTo) {
        return from < otherTo && otherFrom < to;
    }
}
