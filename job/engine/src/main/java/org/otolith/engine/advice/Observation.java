package org.otolith.engine.advice;

import org.otolith.modem.notch.NotchedTone;
import org.otolith.schemas.Packet;

/** Something at a hydrophone that an {@link Advisor} may have a word on. */
public sealed interface Observation {
    /** The front end has notched a tone out of one frame. */
    record Tone(NotchedTone tone) implements Observation {}

    /** A strong packet came from a sender that the list of users leaves out. */
    record UnlistedUser(int user) implements Observation {}

    /** A packet has been delivered. */
    record Delivered(Packet packet) implements Observation {}
}
