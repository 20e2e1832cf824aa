package org.otolith.engine.advice;

import org.otolith.engine.record.Block;
import org.otolith.modem.array.LeftOut;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.schemas.Packet;

/** An event at a hydrophone that is passed to each {@link Advisor}, which may then give advice about it. */
public sealed interface Observation {
    /** The front end takes the next block of a run, less its first {@code skipped} samples, which it has had. */
    record Samples(Block block, int skipped) implements Observation {}

    /** The front end has notched a tone out of one frame. */
    record Tone(NotchedTone tone) implements Observation {}

    /** A strong packet came from a sender that the list of users leaves out. */
    record UnlistedUser(int user) implements Observation {}

    /** The residual holds an echo of a decoded packet, which came later than {@code max-echo} and did not decode. */
    record UndecodedEcho(double lagS) implements Observation {}

    /** Arrivals that a search found have been held back as echoes. */
    record Echoes(int count) implements Observation {}

    /** The hydrophone's ration ran out in a segment, or in an array's window, while there was more to try. */
    record OverRation() implements Observation {}

    /** An array has left out something of the hydrophone. */
    record ArrayMember(String array, LeftOut leftOut) implements Observation {}

    /** A packet has been delivered. */
    record Delivered(Packet packet) implements Observation {}
}
