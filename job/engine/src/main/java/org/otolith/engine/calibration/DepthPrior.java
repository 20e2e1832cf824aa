package org.otolith.engine.calibration;

import java.util.OptionalInt;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;

/**
 * What is known of a sender's depth before its arrivals are looked at.
 *
 * @param deviationM the standard deviation
 * @param given whether the site or the message gave it
 */
public record DepthPrior(double depthM, double deviationM, boolean given) {
    /** A pressure sensor's error, with the waves and a little tide. */
    private static final double SENSOR_DEVIATION_M = 0.3;

    /** A sensor that reads this share of the water's depth outside the water is broken. */
    private static final double OUTSIDE_SHARE = 0.25;

    public static DepthPrior of(HeardMessage message, Site site) {
        OptionalInt beacon = site.beaconIndex(message.node());
        if (beacon.isPresent()) {
            Station station = site.beacons().get(beacon.getAsInt());
            return new DepthPrior(station.place().depthM(), station.deviationM(), true);
        }
        Double sensedM = message.depthM();
        double marginM = 3 * SENSOR_DEVIATION_M + OUTSIDE_SHARE * site.depthM();
        return sensedM != null && sensedM > -marginM && sensedM < site.depthM() + marginM
                ? new DepthPrior(sensedM, SENSOR_DEVIATION_M, true)
                : new DepthPrior(site.depthM() / 2, site.depthM() / Math.sqrt(12), false);
    }
}
