package org.otolith.engine.pass;

import java.util.List;
import org.otolith.modem.dsp.SampleRange;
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
     * How far a span of a run has come.
     *
     * @param doneS it will give no more packets before this; infinite once the span is over
     * @param nearCutsMillis where in the run another span may decode the same packet, at any later time
     */
    record Progress(double doneS, List<SampleRange> nearCutsMillis) implements PassMessage {}
}
