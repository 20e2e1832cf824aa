package org.otolith.modem.loss;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/** Something that the residual holds after the last pass. */
public sealed interface Finding {
    /** When it arrived, as a baseband sample of its run. */
    long sample();

    /**
     * A packet whose pilot is surely there, and which did not decode.
     *
     * @param snrDb empty if other packets overlap it, since its level cannot be measured then
     * @param loudestNeighbour the user of the loudest decoded packet that overlaps it
     */
    record Loss(int user, long sample, Cause cause, OptionalDouble snrDb, float speedMps, OptionalInt loudestNeighbour)
            implements Finding {}

    /** An echo of a decoded packet, which was not cancelled. No packet is lost by that. */
    record Echo(int user, long sample, double lagS) implements Finding {}

    /**
     * A strong burst as long as a packet, with no sender.
     *
     * @param searched if false, the {@link SearchMemory} had too little credit to search it in full
     */
    record Burst(long sample, boolean searched) implements Finding {}
}
