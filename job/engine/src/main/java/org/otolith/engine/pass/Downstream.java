package org.otolith.engine.pass;

import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;

/** Where a stage sends the next pass's work. */
public interface Downstream {
    /** Whether the hydrophone is in an array, which reads its baseband after the last pass. */
    boolean wantsResidual();

    /** The front end tells of what it takes out, frame by frame. */
    default void notched(Tagged<NotchedTone> tone) {}

    /** And of a strong packet from a sender that it does not listen for. */
    default void stranger(Tagged<Candidate> packet) {}

    /** To any decoder. */
    void segment(Tagged<Segment> segment);

    /** To the next Cancel, in order. */
    void send(Tagged<PassMessage> message);
}
