package org.otolith.sim.channel;

/** The water between the users and the hydrophones: a fixed {@link Water}, a {@link Sea} or a {@link Tank}. */
public sealed interface Medium permits Water, Sea, Tank {
    /** How long after the direct path an echo may come that a receiver can decode on its own. */
    double longestEchoS();

    /** Whether the nodes' places and SNRs are those of the paper's experiment. */
    default boolean hasPaperSites() {
        return this == Water.PAPER_LAKE || this == Water.PAPER_MIX;
    }
}
