package org.otolith.modem.joint;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.receive.Geometry;

/** A channel's paths, half a symbol apart and without the pulse, and the symbols that drive them. */
final class Channel {
    final ComplexArray taps;

    /** The taps' spectrum, over a span. */
    final ComplexArray response;

    /** The symbols' spectrum, from {@link SymbolClock}. */
    final ComplexArray input;

    /** What paths are looked for with: the input less any {@link CarrierTone}, which fits at every delay. */
    ComplexArray probe;

    /** Σ |s(n)|² of the probe. */
    float inputEnergy;

    /** The degrees of freedom of the last fit. Each takes a little of every other signal out of the residual. */
    float freedom;

    Channel(Geometry geometry) {
        taps = new ComplexArray(geometry.delaySamples());
        response = new ComplexArray(geometry.spanSamples());
        input = new ComplexArray(geometry.spanSamples());
        probe = input;
    }
}
