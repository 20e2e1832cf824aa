package org.otolith.modem.segment;

/** Decodes segments. A result depends on its segment alone, so any instance may take any segment. Not thread-safe. */
public interface SegmentDecoder {
    SegmentResult decode(Segment segment);
}
