package org.otolith.engine.sync;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.engine.time.Micros;

/** What a site's survey says about the travel times of sound. With no site, nothing is known. */
public record TravelTimes(@Nullable Site site, NodeSet nodes) {
    public static final TravelTimes UNKNOWN = new TravelTimes(null, NodeSet.NONE);

    /** How much later a beacon's sound reaches the placed hydrophone than the other, and the most that this is off. */
    record Delay(double seconds, double withinS) {}

    /** Empty unless the route's sender is a beacon at that true time, and both its hydrophones are surveyed. */
    Optional<Delay> delayOf(Match.Route route, long trueMicros) {
        if (site == null) {
            return Optional.empty();
        }
        Station beacon = nodes.at(route.user(), Micros.toInstant(trueMicros))
                .flatMap(node -> named(node.name(), site.beacons()))
                .orElse(null);
        Station known = named(route.knownHydrophone(), site.hydrophones()).orElse(null);
        Station own = named(route.ownHydrophone(), site.hydrophones()).orElse(null);
        if (beacon == null || known == null || own == null) {
            return Optional.empty();
        }
        double furtherM =
                beacon.place().distanceM(known.place()) - beacon.place().distanceM(own.place());
        double speedMps = site.soundSpeed().middleMps();
        double surveyM = 2 * beacon.withinM() + known.withinM() + own.withinM();
        return Optional.of(new Delay(
                furtherM / speedMps,
                Math.abs(furtherM / site.soundSpeed().lowestMps() - furtherM / speedMps) + surveyM / speedMps));
    }

    /** The time that sound needs from one hydrophone of the route to the other. No sender's delay is longer. */
    Optional<Double> longestDelayS(Match.Route route) {
        if (site == null) {
            return Optional.empty();
        }
        Station known = named(route.knownHydrophone(), site.hydrophones()).orElse(null);
        Station own = named(route.ownHydrophone(), site.hydrophones()).orElse(null);
        return known == null || own == null
                ? Optional.empty()
                : Optional.of((known.place().distanceM(own.place()) + known.withinM() + own.withinM())
                        / site.soundSpeed().lowestMps());
    }

    private static Optional<Station> named(String name, List<Station> stations) {
        return stations.stream().filter(station -> station.name().equals(name)).findAny();
    }
}
