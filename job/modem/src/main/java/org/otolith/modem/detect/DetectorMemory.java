package org.otolith.modem.detect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What a detector keeps from one window of a stream to the next. The fields are open so that they can be stored. */
public final class DetectorMemory {
    /** The lowest power in each of the last windows that lay clear of packets, the latest last. */
    public final List<Float> quietPowers = new ArrayList<>();

    /** The users that are surely there. */
    public final BitSet heard = new BitSet();

    /** For those of them that moved when they were last heard, the size of the Doppler shift. */
    public final NavigableMap<Integer, Float> movingHz = new TreeMap<>();

    /** The share of a packet's power that cancelling usually leaves in this water. */
    public float residueShare;

    /** The latest arrival that it has reported. */
    public long lastHit = Long.MIN_VALUE;

    /** Its work by window. That can be computed again, so it need not be stored. */
    public final NavigableMap<Long, float[]> memo = new TreeMap<>();

    /** The largest Doppler shift that a user is expected to have. */
    public float expectedHz() {
        return heard.isEmpty()
                ? Float.POSITIVE_INFINITY
                : movingHz.values().stream().reduce(0f, Math::max);
    }
}
