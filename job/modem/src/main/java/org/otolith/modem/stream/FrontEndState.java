package org.otolith.modem.stream;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.receive.ComplexDemodulator;

/** What the front end remembers of one unbroken stretch of samples. */
public final class FrontEndState {
    public final int sampleRateHz;
    public final PassState pass;

    /** Null if the samples come as baseband. */
    public ComplexDemodulator.@Nullable State demodulator;

    public FrontEndState(int sampleRateHz, ComplexDemodulator.@Nullable State demodulator, PassState pass) {
        this.sampleRateHz = sampleRateHz;
        this.demodulator = demodulator;
        this.pass = pass;
    }

    /** The index of the sample that must come next. */
    public long nextSample() {
        return demodulator == null ? pass.baseband.end() : demodulator.nextInput();
    }
}
