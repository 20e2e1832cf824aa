package org.otolith.engine.driver;

import org.otolith.engine.pass.Tagged;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.stream.BasebandChunk;

/**
 * Receives the intermediate signals of a {@link BlockReceiver}, for the report. For any part of the signal, the
 * decoders' results come first, then the packets, and then the residual.
 */
public interface PassObserver {
    /** The next chunk of baseband, before any packet is subtracted. */
    void before(Tagged<BasebandChunk> chunk);

    /** What a decoder made of a segment. Only a failure in the last pass is final. */
    void decoded(Tagged<SegmentResult> result, boolean lastPass);

    /** The next chunk of the last pass's residual. */
    void after(Tagged<BasebandChunk> chunk);
}
