package org.otolith.modem.track;

import org.otolith.modem.collision.Collision;

/** When a track is due for a turn. {@link Collision} changes it, and an array wakes it. */
public final class Schedule {
    /** U: how far the residual has moved in this span since the track's last turn, against the noise. */
    public float unrest = Float.MAX_VALUE;

    /** How many turns it has had. */
    public int turns;

    /** Whether it moved since the last list decoding. */
    public boolean worthListing;
}
