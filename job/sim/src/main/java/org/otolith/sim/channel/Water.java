package org.otolith.sim.channel;

/** The waters that have no parameters. */
public enum Water implements Medium {
    /** One path and no echo. */
    ONE_PATH,
    /** A lake 7 m deep, with users 8 to 20 m away. */
    LAKE,
    /** The same lake with the paper's three users and two hydrophones, at its distances and SNRs. */
    PAPER_LAKE,
    /** Those two hydrophones summed, the second 200 ms late, so that every payload arrives twice. */
    PAPER_MIX;

    /** A lake's late echoes are too weak to be decoded, so a packet must have the time of its first paths. */
    @Override
    public double longestEchoS() {
        return 0;
    }
}
