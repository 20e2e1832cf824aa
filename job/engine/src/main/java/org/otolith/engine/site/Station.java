package org.otolith.engine.site;

import java.io.Serializable;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;

/**
 * A hydrophone or a beacon at a surveyed place.
 *
 * @param withinM the true place lies within this distance of the surveyed one, 95 times in 100
 */
public record Station(String name, Place place, double withinM) implements Serializable {
    public static final double DEFAULT_WITHIN_M = 0.1;

    /** Room for the eastings and northings of a map grid, such as UTM. */
    private static final double MAX_FROM_ORIGIN_M = 1e7;

    public Station {
        Require.that(
                !name.isEmpty() && name.length() <= Origin.MAX_NAME_LENGTH,
                "A name must have 1 to %s characters.".formatted(Origin.MAX_NAME_LENGTH));
        Require.inRange("east-m", place.eastM(), -MAX_FROM_ORIGIN_M, MAX_FROM_ORIGIN_M);
        Require.inRange("north-m", place.northM(), -MAX_FROM_ORIGIN_M, MAX_FROM_ORIGIN_M);
        Require.inRange("depth-m", place.depthM(), 0, Site.MAX_DEPTH_M);
        Require.inRange("within-m", withinM, 0.001, 1000);
    }

    /** The standard deviation of each coordinate. In a plane, 95 % lies within 2.45 of those. */
    public double deviationM() {
        return withinM / 2.45;
    }
}
