package org.otolith.cli.demo;

import org.otolith.engine.site.Place;

/**
 * Where a simulated node is. It loops around its home, up to {@code reachM} away on each axis, and dives a little. The
 * waves' periods share no multiple, so a course never repeats itself.
 */
record Course(Place home, double reachM) {
    /** On each axis. A fish cruises at a body's length a second, which the receiver's default speed limit allows. */
    private static final double SPEED_MPS = 0.6;

    private static final double DIVE_M = 1;

    static Course moored(double eastM, double northM, double depthM) {
        return new Course(new Place(eastM, northM, depthM), 0);
    }

    static Course swimming(double eastM, double northM, double reachM) {
        return new Course(new Place(eastM, northM, 3.2), reachM);
    }

    boolean swims() {
        return reachM > 0;
    }

    Place at(double timeS) {
        if (!swims()) {
            return home;
        }
        double angle = SPEED_MPS * timeS / reachM;
        return new Place(
                home.eastM() + reachM * (0.8 * Math.sin(angle) + 0.2 * Math.sin(Math.PI * angle + 1)),
                home.northM() + reachM * (0.8 * Math.cos(angle / Math.sqrt(2)) + 0.2 * Math.cos(Math.E * angle)),
                home.depthM() + DIVE_M * Math.sin(Math.sqrt(5) * angle));
    }
}
