package org.otolith.engine.calibration;

import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;

/**
 * A message that the site is fitted to: a beacon's, or another that had arrivals to spare.
 *
 * @param place where it was sent from, as far as that is known
 */
public record Ping(HeardMessage message, Place place) {
    public Ping without(String hydrophone) {
        return new Ping(
                message.withArrivals(message.arrivals().stream()
                        .filter(arrival -> !arrival.hydrophone().equals(hydrophone))
                        .toList()),
                place);
    }
}
