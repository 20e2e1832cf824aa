package org.otolith.modem.stream;

import org.otolith.modem.receive.ComplexDemodulator;

/** What the front end remembers of one unbroken stretch of samples. */
public final class FrontEndState {
    public final int sampleRateHz;
    public final PassState pass;
    public ComplexDemodulator.State demodulator;

    public FrontEndState(int sampleRateHz, ComplexDemodulator.State demodulator, PassState pass) {
        this.sampleRateHz = sampleRateHz;
        this.demodulator = demodulator;
        this.pass = pass;
    }

    /** The index of the sample that must come next. */
    public long nextSample() {
        return demodulator.nextInput();
    }
}
