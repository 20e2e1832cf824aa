package org.otolith.engine.pass;

import org.otolith.modem.segment.FirstPath;
import org.otolith.schemas.Packet;

/** What every pass tells the outbox. */
public sealed interface PassOutcome {
    /** A decoded packet, with the path that its record has no field for. */
    record Found(Packet packet, FirstPath firstPath) implements PassOutcome {}

    /** Says that a pass, numbered from 1, has emitted all its packets from before a section's progress message. */
    record Progress(int pass, PassMessage.Progress section) implements PassOutcome {}
}
