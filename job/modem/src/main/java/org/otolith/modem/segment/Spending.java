package org.otolith.modem.segment;

import org.otolith.modem.dsp.SampleRange;

/**
 * The work that a decoder has spent on one segment.
 *
 * @param core the segment's
 * @param work in the units of {@link WorkMeter}
 * @param cutShort whether the segment's allowance ran out while there was more to try
 */
public record Spending(SampleRange core, int work, boolean cutShort) {
    /** Of a decoder that counts no work. */
    public static final Spending NONE = new Spending(new SampleRange(0, 0), 0, false);
}
