package org.otolith.modem.receive;

import java.util.List;
import org.otolith.modem.dsp.ComplexArray;

/**
 * What a decoder made of the core of a segment.
 *
 * @param coreStart names the segment within its run and pass
 * @param regenerated the packets that decoded, in time order
 * @param failed the candidates that did not
 */
public record SegmentResult(long coreStart, List<Regenerated> regenerated, List<Candidate> failed) {
    /**
     * A packet and its copy.
     *
     * @param packet what decoded
     * @param copy what to subtract from the packet's span
     */
    public record Regenerated(DecodedPacket packet, ComplexArray copy) {}
}
