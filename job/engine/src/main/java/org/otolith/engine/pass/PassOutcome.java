package org.otolith.engine.pass;

import org.otolith.schemas.Packet;

/** What every pass tells the outbox. */
public sealed interface PassOutcome {
    /**
     * A decoded packet.
     *
     * @param packet its record
     */
    record Found(Packet packet) implements PassOutcome {}

    /**
     * A pass has given out all that came before this message.
     *
     * @param pass from 1
     * @param section the message
     */
    record Progress(int pass, PassMessage.Progress section) implements PassOutcome {}
}
