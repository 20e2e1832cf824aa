package org.otolith.engine.pass;

import java.util.List;
import java.util.OptionalDouble;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.HydrophoneStatus;

/** A message from the front end or one pass to the next pass. A hydrophone's messages stay in order. */
public sealed interface PassMessage {
    /** The next chunk of baseband. It lists the segments that were sent to the decoders before it. */
    record Samples(BasebandChunk chunk) implements PassMessage {}

    /** A hydrophone's status on its way through the passes. Each pass adds its counts. */
    record Status(HydrophoneStatus status) implements PassMessage {}

    /** Says that the front end has dropped the hydrophone's state, so the passes drop its link memory. */
    record Forget() implements PassMessage {}

    /**
     * Says how far a section has been decoded, so that the outbox can forget the packets before that.
     *
     * @param pendingFromS no more packets will begin before this offset in the run; empty once the section has ended
     * @param nearBoundaries ranges of offsets in which another section may still decode the same packet
     */
    record Progress(OptionalDouble pendingFromS, List<TimeRange> nearBoundaries) implements PassMessage {}
}
