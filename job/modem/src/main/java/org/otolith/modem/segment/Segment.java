package org.otolith.modem.segment;

import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.setting.Geometry;

/**
 * A part of the baseband, with the candidates that collide in it: all that a decoder needs.
 *
 * @param core the arrivals whose packets this segment reports. Cores never overlap. A candidate outside the core
 *     belongs to a neighbouring segment, and is here only to be cancelled
 * @param start the index of the first sample
 * @param samples the baseband, less the packets of earlier passes
 * @param candidates in time order
 * @param known packets of earlier passes that reach into the samples
 * @param links what earlier passes have learnt of the links, from packets that start before the samples end
 */
public record Segment(
        SampleRange core,
        long start,
        ComplexArray samples,
        List<Candidate> candidates,
        List<DecodedPacket> known,
        List<LinkProfile> links) {
    /** The candidates that lie in the core. */
    public List<Candidate> ownCandidates() {
        return candidates.stream().filter(c -> core.contains(c.sample())).toList();
    }

    /** A copy of the samples in a candidate's span. */
    public ComplexArray spanOf(Candidate candidate, Geometry geometry) {
        return samples.slice((int) (geometry.spanStart(candidate.sample()) - start), geometry.spanSamples());
    }
}
