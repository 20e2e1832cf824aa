package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;

/**
 * One pass's account of a hydrophone's ration of work: a token bucket that the samples fill.
 *
 * <p>Each pass earns the whole ration, and pays for what the earlier passes have spent. Its own decoders answer too
 * late to be heard, so it pays for each of its own segments the whole allowance. Thus all passes together spend at most
 * the ration and the savings, and what one pass does not use goes to the next.
 *
 * <p>The sums are in whole numbers and in the samples' order, so they do not depend on the chunks' sizes. The fields
 * are open so that a driver can store and restore them.
 */
public final class Ration {
    /** For each packet's length of samples. More lets a jammer cost more, and less loses packets above 400 % load. */
    private static final long WORK_PER_PACKET = 20_000;

    /** The ration of this many packets' lengths can be saved. Less cuts simultaneous fits short. */
    private static final int SAVED_PACKETS = 45;

    /** A segment of this many packets' lengths gets half of the credit. Fewer leaves less for the next segment. */
    private static final int HALF_CREDIT_PACKETS = 20;

    /** The earlier passes' work that is not yet in the debt. */
    public final List<Charge> due = new ArrayList<>();

    /** How far the credit is under the most that can be saved, in units of work times a packet's samples. */
    public long debt;

    /** The debt is that at this sample. */
    public long sample = Long.MIN_VALUE;

    /** What the passes' charges leave of the ration for a range of samples. */
    public static int leftIn(SampleRange range, Stream<Charge> charges, Geometry geometry) {
        long spent = charges.filter(charge -> range.contains(charge.sample()))
                .mapToLong(Charge::work)
                .sum();
        long earned = WORK_PER_PACKET * (range.to() - range.from()) / geometry.packetSamples();
        return (int) Math.min(Segment.UNLIMITED, Math.max(0, earned - spent));
    }

    /**
     * Gives a segment a share of the credit that grows with its length.
     *
     * @param accounts how many accounts share the pass's ration equally
     */
    Segment allow(Segment segment, int accounts, Geometry geometry) {
        settleBefore(segment.core().to(), geometry);
        long packet = geometry.packetSamples();
        long credit = Math.max(0, SAVED_PACKETS * WORK_PER_PACKET - debt / packet);
        long length = segment.samples().length();
        long allowance = credit * length / (length + HALF_CREDIT_PACKETS * packet);
        debt += accounts * allowance * packet;
        return segment.allowing((int) allowance);
    }

    /** All charges before the sample must have come, and no later segment's core may end before it. */
    void settleBefore(long end, Geometry geometry) {
        due.sort(Comparator.comparingLong(Charge::sample));
        while (!due.isEmpty() && due.get(0).sample() < end) {
            Charge charge = due.remove(0);
            earnUntil(charge.sample());
            debt += (long) charge.work() * geometry.packetSamples();
        }
        earnUntil(end);
    }

    private void earnUntil(long end) {
        if (end > sample) {
            debt = debt == 0 ? 0 : Math.max(0, debt - WORK_PER_PACKET * (end - sample));
            sample = end;
        }
    }

    void setTo(Ration other) {
        due.addAll(other.due);
        debt = other.debt;
        sample = other.sample;
    }
}
