package org.otolith.sim;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;

/** The way from one user to one hydrophone. */
interface Link {
    /** The frequency response over the band at one moment, with a mean power of 1 and the first arrival at delay 0. */
    ComplexArray response(double timeS);

    static Link onePath(Band band) {
        return timeS -> {
            ComplexArray flat = new ComplexArray(band.bins());
            Arrays.fill(flat.re, 1);
            return flat;
        };
    }
}
