package org.otolith.engine.link;

import java.util.Map;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;

/** Counts values in a bounded number of bins, for their median. A value beyond the limit counts as the limit. */
public final class Histogram {
    /** In the unit of the values. */
    private static final int LIMIT = 100;

    /** The bins that are not empty, by their value in steps. Public for the serializer. */
    public final SortedMap<Integer, Long> counts = new TreeMap<>();

    private final int stepsPerUnit;

    private Histogram(int stepsPerUnit) {
        this.stepsPerUnit = stepsPerUnit;
    }

    /** Steps of 0.1 dB, up to ±100 dB. */
    static Histogram ofDecibels() {
        return new Histogram(10);
    }

    /** Steps of 0.01 m/s, up to ±100 m/s. */
    static Histogram ofSpeeds() {
        return new Histogram(100);
    }

    void add(double value) {
        counts.merge((int) Math.round(stepsPerUnit * Math.max(-LIMIT, Math.min(LIMIT, value))), 1L, Long::sum);
    }

    void addAll(Histogram other) {
        other.counts.forEach((bin, count) -> counts.merge(bin, count, Long::sum));
    }

    OptionalDouble median() {
        return quantile(0.5);
    }

    /** The least value that this share of the values does not exceed. Empty if there are none. */
    OptionalDouble quantile(double share) {
        double rank = share * counts.values().stream().mapToLong(n -> n).sum();
        long seen = 0;
        for (Map.Entry<Integer, Long> bin : counts.entrySet()) {
            seen += bin.getValue();
            if (seen >= rank) {
                return OptionalDouble.of((double) bin.getKey() / stepsPerUnit);
            }
        }
        return OptionalDouble.empty();
    }
}
