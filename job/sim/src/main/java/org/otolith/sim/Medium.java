package org.otolith.sim;

/** What lies between the users and the hydrophones: a water with fixed figures, or a sea or a tank with its own. */
public sealed interface Medium permits Water, Sea, Tank {
    /** No path comes later than this after the direct one, save those that the scorer and the margins allow for. */
    double longestEchoS();
}
