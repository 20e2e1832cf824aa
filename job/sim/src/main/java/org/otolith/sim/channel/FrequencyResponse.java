package org.otolith.sim.channel;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;

/** A link that changes so slowly that a few frequency responses describe it for the length of a packet. */
interface FrequencyResponse {
    /** The frequency response over the band at one moment, with a mean power of 1 and the first arrival at delay 0. */
    ComplexArray at(double timeS);

    static FrequencyResponse onePath(Band band) {
        return timeS -> {
            ComplexArray flat = new ComplexArray(band.bins());
            Arrays.fill(flat.re, 1);
            return flat;
        };
    }
}
