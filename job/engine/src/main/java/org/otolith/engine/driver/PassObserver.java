package org.otolith.engine.driver;

import java.util.List;
import org.otolith.engine.pass.Tagged;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.Link;

/**
 * Receives the intermediate signals of a {@link BlockReceiver}, for the report. For any part of the signal, the
 * decoders' results come first, then the packets, and then the residual.
 */
public interface PassObserver {
    /** The next chunk of baseband, before any packet is subtracted. */
    void before(Tagged<BasebandChunk> chunk);

    /** A tone was taken out of the baseband. It comes before the chunk that it was in. */
    default void notched(String hydrophone, NotchedTone tone) {}

    /** What a decoder made of a segment. */
    void decoded(Tagged<SegmentResult> result);

    /** A candidate that has failed for good. */
    void undecoded(Tagged<Candidate> candidate);

    /** The next chunk of the last pass's residual. */
    void after(Tagged<BasebandChunk> chunk);

    /** A lost packet, an echo or a burst in the residual. It comes some packet lengths after its chunk. */
    default void found(Tagged<Finding> finding) {}

    /** Each link over the whole recording, by hydrophone and user. It is the last call. */
    default void links(List<Link> rows) {}
}
