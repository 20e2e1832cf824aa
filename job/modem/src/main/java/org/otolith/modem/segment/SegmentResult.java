package org.otolith.modem.segment;

import java.util.List;
import java.util.function.Predicate;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.Sounding;

/**
 * What a decoder made of the core of a segment.
 *
 * @param name the {@link Segment#name}
 * @param regenerated the packets that decoded, in time order, and known packets that now have a better fit
 * @param failed the candidates that did not decode
 * @param soundings what the packets that are new show of their links
 * @param wrongFrames how many frames passed every test but the CRC
 */
public record SegmentResult(
        long name, List<Regenerated> regenerated, List<Candidate> failed, List<Sounding> soundings, int wrongFrames) {
    /** A packet, and the signal to subtract from its span. For a known packet that is what earlier passes left. */
    public record Regenerated(DecodedPacket packet, ComplexArray signal) {}

    public boolean isOfRetry() {
        return name > Segment.RETRY_NAMES / 2;
    }

    /** The same, with only some of its packets. */
    public SegmentResult keeping(Predicate<DecodedPacket> kept) {
        return new SegmentResult(
                name,
                regenerated.stream().filter(one -> kept.test(one.packet)).toList(),
                failed,
                soundings,
                wrongFrames);
    }
}
