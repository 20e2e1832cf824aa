package org.otolith.engine.position;

import org.otolith.engine.site.Place;

/**
 * A node's latest position.
 *
 * @param micros the time of its message
 * @param speedMps how fast it came there from the one before
 */
public record LastPlace(long micros, Place place, double errorM, double speedMps) {
    /** Most fish swim more slowly. A faster node shows its speed. */
    private static final double USUAL_SPEED_MPS = 1.5;

    /** How far the node is likely to be from it. */
    double reachM(long atMicros) {
        return errorM + Math.max(USUAL_SPEED_MPS, 2 * speedMps) * secondsTo(atMicros);
    }

    LastPlace then(long atMicros, Place next, double nextErrorM) {
        double movedM = Math.max(0, place.horizontalDistanceM(next) - errorM - nextErrorM);
        return new LastPlace(atMicros, next, nextErrorM, movedM / secondsTo(atMicros));
    }

    private double secondsTo(long atMicros) {
        return Math.max(1, Math.abs(atMicros - micros) / 1e6);
    }
}
