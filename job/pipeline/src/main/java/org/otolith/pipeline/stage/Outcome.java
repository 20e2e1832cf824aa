package org.otolith.pipeline.stage;

import org.otolith.schemas.Packet;

/** What every pass tells the {@link Outbox}. */
public sealed interface Outcome {
    /**
     * A decoded packet.
     *
     * @param packet its record
     */
    record Found(Packet packet) implements Outcome {}

    /**
     * How far a pass has come in a run.
     *
     * @param pass from 1
     * @param doneS it will find no more packets before this; infinite once the run is over
     */
    record Progress(int pass, double doneS) implements Outcome {}
}
