package org.otolith.modem.stream;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.notch.NotchState;

/** What the front end remembers of one unbroken stretch of samples. */
public final class StretchState {
    public final int sampleRateHz;
    public final NotchState notch;
    public final PassState pass;

    /** Null if the samples come as baseband. */
    public ComplexDemodulator.@Nullable State demodulator;

    public StretchState(
            int sampleRateHz, ComplexDemodulator.@Nullable State demodulator, NotchState notch, PassState pass) {
        this.sampleRateHz = sampleRateHz;
        this.demodulator = demodulator;
        this.notch = notch;
        this.pass = pass;
    }

    /** A state that goes on from here by itself. */
    public StretchState copy() {
        return new StretchState(sampleRateHz, demodulator, notch.copy(), pass.copy());
    }
}
