package org.otolith.sim.channel;

import java.util.SplittableRandom;
import org.otolith.modem.waveform.Profile;

/** The way through a sea from a node to a hydrophone, when the places of both are known. */
public final class Crossing {
    private final SeaLink link;

    /**
     * Both depths must lie in the water.
     *
     * @param seed of the echoes that the places do not decide, so that a link can keep them while its node moves
     */
    public Crossing(Sea sea, double horizontalM, double nodeDepthM, double hydrophoneDepthM, long seed) {
        // A source level holds from 1 m on.
        double distanceM = Math.max(1, horizontalM);
        link = SeaLink.draw(
                sea.withRangeM(Range.only(distanceM)),
                distanceM,
                nodeDepthM / sea.depthM(),
                hydrophoneDepthM / sea.depthM(),
                new SplittableRandom(seed));
    }

    /** Es/N0 at a noise level of 0 dB. */
    public double snrDb(double sourceLevelDb, Profile profile) {
        return link.snrDb(sourceLevelDb, profile);
    }

    public Link link(Profile profile) {
        return link.link(profile);
    }
}
