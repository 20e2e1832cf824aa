package org.otolith.engine.arrivals;

import java.nio.DoubleBuffer;
import java.util.stream.IntStream;

/**
 * One node's pings on one clock, in the order of time. They lie in a mapped file, outside the heap.
 *
 * <p>A beacon's times are those at which it sent, by the survey. Another node's are those at which it was heard.
 */
final class Pings {
    /** A ping's time and its key. */
    static final int VALUES = 2;

    /** The key of a ping whose row names no message. */
    static final double NO_KEY = 0;

    private static final int MIN_GAPS = 8;
    private static final int SAMPLED_GAPS = 200;

    private final DoubleBuffer values;
    private final double shortGapS;
    private final double medianGapS;

    Pings(DoubleBuffer values) {
        this.values = values;
        int gaps = Math.min(size() - 1, SAMPLED_GAPS);
        double[] gapsS = IntStream.range(0, gaps)
                .map(i -> (int) ((long) i * (size() - 1) / gaps))
                .mapToDouble(i -> timeS(i + 1) - timeS(i))
                .sorted()
                .toArray();
        shortGapS = gaps < MIN_GAPS ? 0 : gapsS[gaps / 10];
        medianGapS = gaps < 1 ? Double.POSITIVE_INFINITY : gapsS[(gaps - 1) / 2];
    }

    int size() {
        return values.limit() / VALUES;
    }

    double timeS(int index) {
        return values.get(VALUES * index);
    }

    /** A hash of the message's id. */
    double key(int index) {
        return values.get(VALUES * index + 1);
    }

    /** Nine gaps in ten are longer than this. It is 0 if there are too few to tell. */
    double shortGapS() {
        return shortGapS;
    }

    double medianGapS() {
        return medianGapS;
    }

    /** The index of the first ping at or after a time, or the size if there is none. */
    int from(double timeS) {
        int low = 0;
        int high = size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (timeS(middle) < timeS) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    int nearest(double timeS) {
        int after = from(timeS);
        return after == size() || (after > 0 && timeS - timeS(after - 1) < timeS(after) - timeS) ? after - 1 : after;
    }
}
