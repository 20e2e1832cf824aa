package org.otolith.engine.sync;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.clock.ClockLine;

/**
 * A clock that is tied to the true time.
 *
 * @param withinS the most by which the line is off between its points, with the errors of the neighbours before it
 * @param plusTravel whether an unknown travel time of sound between hydrophones adds to {@code withinS}
 * @param evidence null for the clock that keeps the time
 */
public record Placement(
        Source source,
        ClockLine line,
        double withinS,
        boolean plusTravel,
        @Nullable Evidence evidence) {

    /**
     * What a placement rests on.
     *
     * @param neighbour the placed clock that it was compared with
     * @param byBeacons whether the travel times were taken out
     * @param driftWithinPpm the uncertainty of the line's drift; empty if the packets say nothing about the drift
     */
    public record Evidence(Source neighbour, int packets, boolean byBeacons, Optional<Double> driftWithinPpm) {}

    static Placement keepingTime(Source source) {
        long startMicros = source.span().fromMicros();
        return new Placement(
                source, new ClockLine(List.of(new ClockLine.Point(startMicros, startMicros))), 0, false, null);
    }
}
