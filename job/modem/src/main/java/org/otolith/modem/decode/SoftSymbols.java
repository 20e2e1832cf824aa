package org.otolith.modem.decode;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.UserCode;

/** What is believed of the symbols that one packet sent. {@link SoftDecoder} and {@link CarrierTone} change it. */
public final class SoftSymbols {
    public final UserCode code;

    /** s̄(n): the pilot, and as the imaginary part the data's expected value. */
    public final ComplexArray mean;

    /** Hashes of the frames that failed the CRC, so that none counts twice. */
    public final Set<Integer> wrongFrames = new HashSet<>();

    private @Nullable Payload payload;

    public SoftSymbols(UserCode code) {
        this.code = code;
        mean = code.pilotSymbols();
    }

    /** Takes the symbols for certain. */
    public void decide(Payload decided) {
        decide(decided, code.symbols(decided));
    }

    /** The same, with the symbols of the frame as it was decoded. */
    public void decide(Payload decided, ComplexArray symbols) {
        payload = decided;
        mean.place(symbols, 0);
    }

    @Nullable
    public Payload payload() {
        return payload;
    }

    public boolean decoded() {
        return payload != null;
    }
}
