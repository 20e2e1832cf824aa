package org.otolith.modem.track;

/** What decides whether a track is due for an update. */
public final class Schedule {
    /** Whether it is due however little the residual has changed: it is new, or its group has changed. */
    public boolean woken = true;

    /** U: how much the residual has changed in the track's span since its last update, relative to the noise. */
    public float residualChange;

    public int updates;

    /** Whether it has had an update since it was last list-decoded. */
    public boolean worthListDecoding;

    /** Whether it has had its one simultaneous fit. */
    public boolean fittedSimultaneously;
}
