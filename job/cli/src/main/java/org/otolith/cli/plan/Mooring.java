package org.otolith.cli.plan;

import java.util.random.RandomGenerator;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.sim.channel.Range;

/**
 * Where a surveyed station really is. Its {@code within-m} is taken at its word: half of that variance is an error of
 * the survey, and half is sway. Its depth is exact.
 *
 * @param centre the place about which it sways
 */
record Mooring(Place centre, Sway east, Sway north) {
    /** A mooring's line bounds its sway. The rest of a rough survey's variance is the survey's own. */
    private static final double MAX_SWAY_RMS_M = 1;

    private static final Range PERIOD_S = new Range(30, 120);

    /** A sine along one axis. */
    record Sway(double amplitudeM, double periodS, double phase) {
        static Sway draw(double rmsM, RandomGenerator random) {
            return new Sway(Math.sqrt(2) * rmsM, PERIOD_S.draw(random), random.nextDouble(2 * Math.PI));
        }

        double atM(double timeS) {
            return amplitudeM * Math.sin(2 * Math.PI * timeS / periodS + phase);
        }
    }

    /** On each axis. */
    private static double swayRmsM(Station station) {
        return Math.min(MAX_SWAY_RMS_M, station.deviationM() / Math.sqrt(2));
    }

    static Mooring draw(Station station, RandomGenerator random) {
        double swayM = swayRmsM(station);
        double surveyM = Math.sqrt(station.deviationM() * station.deviationM() - swayM * swayM);
        Place surveyed = station.place();
        return new Mooring(
                new Place(
                        surveyed.eastM() + surveyM * random.nextGaussian(),
                        surveyed.northM() + surveyM * random.nextGaussian(),
                        surveyed.depthM()),
                Sway.draw(swayM, random),
                Sway.draw(swayM, random));
    }

    Place at(double timeS) {
        return new Place(centre.eastM() + east.atM(timeS), centre.northM() + north.atM(timeS), centre.depthM());
    }
}
