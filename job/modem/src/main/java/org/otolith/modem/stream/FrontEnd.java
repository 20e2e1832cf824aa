package org.otolith.modem.stream;

import java.util.HashMap;
import java.util.Map;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ComplexDemodulator;
import org.otolith.modem.waveform.Profile;

/** The first stage: demodulates a hydrophone's samples and makes the first pass's search. */
public final class FrontEnd {
    /** Taps are kept for this many sample rates; a network with more only builds them more often. */
    private static final int KEPT_RATES = 32;

    private final Profile profile;
    private final Kernels kernels;
    private final Search search;
    private final Map<Integer, ComplexDemodulator> demodulators = new HashMap<>();

    FrontEnd(Profile profile, Kernels kernels, Search search) {
        this.profile = profile;
        this.kernels = kernels;
        this.search = search;
    }

    /** Begins a stretch whose first sample has the index {@code firstSample}. */
    public FrontEndState start(int sampleRateHz, long firstSample) {
        ComplexDemodulator.State state = demodulator(sampleRateHz).start(firstSample);
        return new FrontEndState(sampleRateHz, state, PassState.startingAt(state.nextOutput()));
    }

    /** Takes the next samples, which must be finite, with full scale at 1. */
    public void accept(FrontEndState state, float[] samples, PassOutput out) {
        demodulate(state, samples);
        search.advance(state.pass, state.pass.baseband.end(), false, out);
    }

    /** Ends the stretch and sends out all that is left. The state is of no use afterwards. */
    public void finish(FrontEndState state, PassOutput out) {
        demodulate(state, new float[demodulator(state.sampleRateHz).flushSamples()]);
        search.advance(state.pass, state.pass.baseband.end(), true, out);
    }

    private void demodulate(FrontEndState state, float[] samples) {
        ComplexDemodulator.Step step = demodulator(state.sampleRateHz).demodulate(state.demodulator, samples);
        state.demodulator = step.state();
        state.pass.baseband.append(step.baseband());
    }

    private ComplexDemodulator demodulator(int sampleRateHz) {
        if (demodulators.size() >= KEPT_RATES && !demodulators.containsKey(sampleRateHz)) {
            demodulators.clear();
        }
        return demodulators.computeIfAbsent(sampleRateHz, rate -> new ComplexDemodulator(profile, rate, kernels));
    }
}
