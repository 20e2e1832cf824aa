package org.otolith.engine.pass;

import java.util.List;
import java.util.OptionalDouble;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.HydrophoneStatus;

/** What one pass hands to the next, in order. */
public sealed interface PassMessage {
    /**
     * Baseband.
     *
     * @param chunk the next samples, and the segments that were sent before them
     */
    record Samples(BasebandChunk chunk) implements PassMessage {}

    /**
     * A status on its way through the passes.
     *
     * @param status with the counts of the passes so far
     */
    record Status(HydrophoneStatus status) implements PassMessage {}

    /**
     * How far a section of a run has come.
     *
     * @param pendingFromS it will give no more packets before this; empty once the section is over
     * @param nearBoundaries the offsets in the run where another section may decode the same packet, at any later time
     */
    record Progress(OptionalDouble pendingFromS, List<TimeRange> nearBoundaries) implements PassMessage {}
}
