package org.otolith.modem.notch;

import java.util.ArrayList;
import java.util.List;

/** A peak of the spectrum that is followed from frame to frame. The fields are open so that they can be stored. */
public final class Line {
    /** Its bands so far, while it is not yet known to be a machine's. Their frames wait for it. */
    public final List<NotchBand> onTrial = new ArrayList<>();

    /** From the carrier. */
    public float bin;

    /** Its recent mean. */
    public float amplitude;

    /** Its peak over the lowest recent floor, which sets the notch's width. */
    public float topRatio;

    /** How much speaks for a machine, from 0. At 1 it has lasted long enough. */
    public float proof;

    /** Whether it has been seen not to go with the rest of the band, as a packet's own line does. */
    public boolean standsAlone;

    /** Frames in a row in which it should have shown, and has not. */
    public int misses;

    /** Frames since it last showed. */
    public int unseen;

    boolean isMachine() {
        return proof >= 1 && standsAlone;
    }

    Line copy() {
        Line copy = new Line();
        copy.onTrial.addAll(onTrial);
        copy.bin = bin;
        copy.amplitude = amplitude;
        copy.topRatio = topRatio;
        copy.proof = proof;
        copy.standsAlone = standsAlone;
        copy.misses = misses;
        copy.unseen = unseen;
        return copy;
    }
}
