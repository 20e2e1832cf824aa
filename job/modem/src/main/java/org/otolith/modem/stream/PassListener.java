package org.otolith.modem.stream;

import java.util.function.Consumer;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;

/** Gets a {@link Receiver}'s output for one stretch. A segment's result comes before its packets and residual. */
@FunctionalInterface
public interface PassListener {
    /** One that takes only the residual. */
    static PassListener ofResidual(Consumer<BasebandChunk> use) {
        return new PassListener() {
            @Override
            public void packet(ReceivedPacket packet) {}

            @Override
            public boolean wantsResidual() {
                return true;
            }

            @Override
            public void residual(BasebandChunk chunk) {
                use.accept(chunk);
            }
        };
    }

    /** Gets each packet once, in the pass that decodes it, so not strictly in time order. */
    void packet(ReceivedPacket packet);

    /** What the front end takes out, frame by frame. */
    default void notched(NotchedTone tone) {}

    /** An arrival that a search found is an echo, and is not delivered. */
    default void echoHeld() {}

    /** What a decoder made of a segment. Passes count from 1. */
    default void decoded(int pass, Segment segment, SegmentResult result) {}

    /** A candidate has failed for good. It comes before its residual. */
    default void undecoded(Candidate candidate) {}

    /** Whether {@link #residual} is to be called, which costs the last pass its subtractions. */
    default boolean wantsResidual() {
        return false;
    }

    /** The next baseband, less all packets. */
    default void residual(BasebandChunk chunk) {}
}
