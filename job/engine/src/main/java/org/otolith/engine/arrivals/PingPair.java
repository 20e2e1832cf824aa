package org.otolith.engine.arrivals;

/**
 * One node's pings on a hydrophone's own clock, and those that are known on the shared clock.
 *
 * @param toleranceS how far the two times of one ping may differ when the clocks agree
 */
record PingPair(Pings own, Pings known, double toleranceS) {
    /** Just over a half, so that a wrong offset cannot hide between the pings of a node with a fixed period. */
    private static final double QUIET_SHARE = 0.55;

    /** What the known pings say of the claim that an own ping came at a certain shared time. */
    enum Verdict {
        MATCH,

        /** The node pinged at another time, too near for both to be true. */
        CONFLICT,

        /** Nothing is known then, as when the other hydrophones missed the ping. */
        NONE
    }

    /** The verdict on a known ping, for an own ping that is expected at that ping's time less {@code errorS}. */
    Verdict judge(int ownIndex, int knownIndex, double errorS, double gateS) {
        if (Math.abs(errorS) <= gateS) {
            return own.key(ownIndex) == known.key(knownIndex) ? Verdict.MATCH : Verdict.CONFLICT;
        }
        return Math.abs(errorS) < QUIET_SHARE * Math.min(own.shortGapS(), known.shortGapS())
                ? Verdict.CONFLICT
                : Verdict.NONE;
    }

    /** How often a wrong offset gives a match. */
    double chance(double gateS) {
        return Math.min(1, 2 * gateS / Math.min(own.medianGapS(), known.medianGapS()));
    }

    boolean covers(double sharedS, double gateS) {
        return sharedS >= known.timeS(0) - gateS && sharedS <= known.timeS(known.size() - 1) + gateS;
    }
}
