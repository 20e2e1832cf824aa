package org.otolith.engine.site;

import java.io.Serializable;

/** A point in the water: metres east and north of the site's origin, and below the surface. */
public record Place(double eastM, double northM, double depthM) implements Serializable {
    public double distanceM(Place other) {
        double east = eastM - other.eastM;
        double north = northM - other.northM;
        double down = depthM - other.depthM;
        return Math.sqrt(east * east + north * north + down * down);
    }

    public double horizontalDistanceM(Place other) {
        return distanceM(other.atDepth(depthM));
    }

    public Place atDepth(double newDepthM) {
        return new Place(eastM, northM, newDepthM);
    }
}
