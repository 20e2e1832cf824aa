package org.otolith.engine.position;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.Place;

/**
 * Where a message is likely to come from: near the hydrophones that heard it, and near its node's last place. It only
 * weighs one answer against another, and moves none of them.
 */
final class PlacePrior {
    /** The chance that a node is not near its last place, because that was wrong or the node was carried off. */
    private static final double JUMP_SHARE = 0.01;

    private final Place centre;
    private final double spanM;
    private final Place last;
    private final double reachM;

    PlacePrior(Ranges ranges, double spanM, @Nullable LastPlace track, long micros) {
        centre = new Place(
                Stream.of(ranges.hydrophones).mapToDouble(Place::eastM).sum() / ranges.count(),
                Stream.of(ranges.hydrophones).mapToDouble(Place::northM).sum() / ranges.count(),
                0);
        this.spanM = Math.max(1, spanM);
        boolean helps = track != null && track.reachM(micros) < spanM;
        last = track != null && helps ? track.place() : centre;
        reachM = track != null && helps ? track.reachM(micros) : this.spanM;
    }

    double logDensity(Place place) {
        return Math.log(JUMP_SHARE * density(place, centre, spanM) + (1 - JUMP_SHARE) * density(place, last, reachM));
    }

    /** Half of it lies within the radius, and its tail is long. */
    private static double density(Place place, Place middle, double radiusM) {
        double far = 1 + Math.pow(place.horizontalDistanceM(middle) / radiusM, 2);
        return 1 / (Math.PI * radiusM * radiusM * far * far);
    }
}
