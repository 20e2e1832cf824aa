package org.otolith.sim.channel;

/** What lies between the users and the hydrophones: a water with fixed figures, or a sea or a tank with its own. */
public sealed interface Medium permits Water, Sea, Tank {
    /** No path comes later than this after the direct one, save those that the scorer and the margins allow for. */
    double longestEchoS();

    /** Whether the nodes' places and SNRs are those of the paper's experiment. */
    default boolean hasPaperSites() {
        return this == Water.PAPER_LAKE || this == Water.PAPER_MIX;
    }
}
