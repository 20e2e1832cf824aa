package org.otolith.modem.stream;

import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.DecodedPacket;

/**
 * The next part of one pass's baseband, on its way to the stage that cancels in it.
 *
 * @param start the index of the first sample
 * @param samples less the packets of earlier passes; none in the last pass, unless an array reads them
 * @param known the packets of earlier passes whose spans start in this chunk or before it, each sent once
 * @param soundings what the packets of earlier passes show of their links, each sent once; in the last pass, only for
 *     an array
 * @param clues each sent once, no later than the samples that it is about; none unless a later stage wants them
 * @param segments the names of the segments sent out since the last chunk, which all end by this chunk's end
 * @param settled no segment still to come starts before this sample
 * @param last whether the stream ends here
 */
public record BasebandChunk(
        long start,
        ComplexArray samples,
        List<DecodedPacket> known,
        List<Sounding> soundings,
        Clues clues,
        List<Long> segments,
        long settled,
        boolean last) {}
