package org.otolith.modem.stream;

import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;

/** Where a pass sends its work. */
public interface PassOutput {
    /** Whether the baseband is wanted after the last pass, as it is for a hydrophone of an array. */
    default boolean wantsResidual() {
        return false;
    }

    /** The front end tells of what it takes out, frame by frame. */
    default void notched(NotchedTone tone) {}

    /** The front end tells of a strong packet from a sender that it does not listen for. */
    default void unlisted(Candidate packet) {}

    /** A Cancel tells of an arrival that a search found, and that it holds back as an echo. */
    default void echoHeld() {}

    /** The last Cancel tells of a candidate that has failed for good. */
    default void undecoded(Candidate candidate) {}

    /** To any decoder. */
    void segment(Segment segment);

    /** To the pass's Cancel, in order. */
    void baseband(BasebandChunk chunk);
}
