package org.otolith.engine.pass;

import org.otolith.engine.advice.Observation;
import org.otolith.modem.segment.Segment;

/** Receives a stage's output for the next pass: segments to decode, and messages for the next {@link CancelStage}. */
public interface Downstream {
    /** Whether the baseband is read after the last pass, by an array or to count links. */
    boolean wantsResidual();

    /** What a user may need advice on. */
    default void observe(String hydrophone, Observation observation) {}

    /** For metrics. The statuses carry the same counts. */
    default void counted(PacketCounts.Kind kind, int count) {}

    /** To any decoder. */
    void segment(Tagged<Segment> segment);

    /** To the next Cancel, in order. */
    void send(Tagged<PassMessage> message);
}
