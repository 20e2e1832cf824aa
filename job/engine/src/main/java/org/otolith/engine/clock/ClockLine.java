package org.otolith.engine.clock;

import java.util.List;

/**
 * Turns one recorder's own time into the true time, along straight lines between points. The first and the last line go
 * on beyond their points, and a single point gives a constant offset.
 *
 * @param points at least one, in the order of their own times, which all differ
 */
public record ClockLine(List<Point> points) {
    /** No quartz clock is this far off, so a larger drift is a typing error or a clock that was set. */
    public static final double MAX_DRIFT_PPM = 1000;

    /** One moment by both clocks, in microseconds since 1970. */
    public record Point(long ownMicros, long trueMicros) {
        public long errorMicros() {
            return ownMicros - trueMicros;
        }

        /** Positive if the own clock gains. */
        public double driftPpmTo(Point other) {
            return 1e6 * (other.errorMicros() - errorMicros()) / (other.ownMicros - ownMicros);
        }
    }

    public long trueMicros(long ownMicros) {
        int low = 0;
        int high = points.size() - 1;
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (points.get(middle).ownMicros() <= ownMicros) {
                low = middle;
            } else {
                high = middle;
            }
        }
        Point from = points.get(low);
        double driftPpm = low == high ? 0 : from.driftPpmTo(points.get(high));
        return ownMicros - from.errorMicros() - Math.round(driftPpm * (ownMicros - from.ownMicros()) / 1e6);
    }
}
