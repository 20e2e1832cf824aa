package org.otolith.modem.segment;

import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.setting.Geometry;

/**
 * A part of the baseband, with the candidates that collide in it: all that a decoder needs.
 *
 * @param core the arrivals whose packets this segment reports. Only a retry's core overlaps others. A candidate
 *     outside the core belongs to a neighbouring segment, and is here only to be cancelled
 * @param start the index of the first sample
 * @param samples the baseband, less the packets of earlier passes
 * @param candidates in time order
 * @param known packets of earlier passes that reach into the samples
 * @param links what earlier passes have learnt of the links, from packets that start before the samples end
 * @param allowance the work that a decoder may spend on it, in the units of {@link WorkMeter}
 */
public record Segment(
        SampleRange core,
        long start,
        ComplexArray samples,
        List<Candidate> candidates,
        List<DecodedPacket> known,
        List<LinkProfile> links,
        Turn turn,
        int allowance) {
    public static final int UNLIMITED = Integer.MAX_VALUE;

    /** Retries are named around this number, which no sample's index comes near. */
    static final long RETRY_NAMES = 1L << 62;

    /** Which try at its candidates a segment is. */
    public enum Turn {
        /** Another pass follows, and tries again what fails here. */
        EARLY,
        LAST,
        /**
         * A further try at copies that the last pass's other segments have had one by one. It overlaps those segments,
         * and reports only packets that are new.
         */
        RETRY
    }

    /** The last try at its candidates, with no limit to its work. */
    public Segment(
            SampleRange core,
            long start,
            ComplexArray samples,
            List<Candidate> candidates,
            List<DecodedPacket> known,
            List<LinkProfile> links) {
        this(core, start, samples, candidates, known, links, Turn.LAST, UNLIMITED);
    }

    public Segment allowing(int work) {
        return new Segment(core, start, samples, candidates, known, links, turn, work);
    }

    public boolean retry() {
        return turn == Turn.RETRY;
    }

    /** Names the segment within its run and pass. */
    public long name() {
        return core.from() + (retry() ? RETRY_NAMES : 0);
    }

    /** The candidates that lie in the core, and that no other segment has as its own. */
    public List<Candidate> ownCandidates() {
        return candidates.stream()
                .filter(c -> !retry() && core.contains(c.sample()))
                .toList();
    }

    /** A copy of the samples in a candidate's span. */
    public ComplexArray spanOf(Candidate candidate, Geometry geometry) {
        return samples.slice((int) (geometry.spanStart(candidate.sample()) - start), geometry.spanSamples());
    }
}
