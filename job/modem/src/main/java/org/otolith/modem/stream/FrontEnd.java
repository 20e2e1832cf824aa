package org.otolith.modem.stream;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.otolith.modem.baseband.ClipCounter;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.notch.NotchState;
import org.otolith.modem.notch.ToneNotch;
import org.otolith.modem.waveform.Profile;

/** The first stage: demodulates a hydrophone's samples, notches tones, and makes the first pass's search. */
public final class FrontEnd {
    /** Taps are kept for this many sample rates; a network with more only builds them more often. */
    private static final int KEPT_RATES = 32;

    private final Profile profile;
    private final Kernels kernels;
    private final ToneNotch notch;
    private final Search search;
    private final Map<Integer, ComplexDemodulator> demodulators = new HashMap<>();

    FrontEnd(Profile profile, Kernels kernels, Search search) {
        this.profile = profile;
        this.kernels = kernels;
        this.search = search;
        notch = new ToneNotch(profile, kernels);
    }

    /** Begins a stretch whose first sample has the index {@code firstSample}. */
    public StretchState start(int sampleRateHz, long firstSample) {
        ComplexDemodulator.State state = demodulator(sampleRateHz).start(firstSample);
        return new StretchState(
                sampleRateHz,
                state,
                NotchState.startingAt(state.nextOutput()),
                PassState.startingAt(state.nextOutput()));
    }

    /** Begins a stretch that was demodulated at its source. */
    public StretchState startBaseband(long firstSample) {
        return new StretchState(
                profile.basebandRateHz(), null, NotchState.startingAt(firstSample), PassState.startingAt(firstSample));
    }

    /** Takes the next baseband samples. */
    public void accept(StretchState state, ComplexArray baseband, PassOutput out) {
        state.pass.baseband.append(notch.accept(state.notch, baseband, false, out::notched));
        search.advance(state.pass, state.pass.baseband.end(), false, out);
    }

    /** Notes where the next passband samples are clipped. */
    public void noteClipping(StretchState state, float[] samples) {
        long first = Objects.requireNonNull(state.demodulator).nextInput();
        double cellsPerSample = 1 / (Clues.Clipping.CELL_S * state.sampleRateHz);
        Map<Long, Integer> counts = new TreeMap<>();
        for (int i = 0; i < samples.length; i++) {
            if (ClipCounter.isAtRail(samples[i])) {
                counts.merge((long) ((first + i) * cellsPerSample), 1, Integer::sum);
            }
        }
        counts.forEach((cell, count) ->
                noteClipping(state, cell * Clues.Clipping.CELL_S, (double) count / state.sampleRateHz));
    }

    /** The same for a block that was demodulated at its source, which tells only the share of the whole block. */
    public void noteClipping(StretchState state, int basebandSamples, float clippedShare) {
        double fromS = (double) state.notch.held.end() / profile.basebandRateHz();
        double seconds = (double) basebandSamples / profile.basebandRateHz();
        int cells = (int) Math.ceil(seconds / Clues.Clipping.CELL_S);
        for (int cell = 0; cell < cells; cell++) {
            noteClipping(state, fromS + cell * Clues.Clipping.CELL_S, clippedShare * seconds / cells);
        }
    }

    private void noteClipping(StretchState state, double offsetS, double seconds) {
        state.pass.clues.clippings().add(new Clues.Clipping(Math.round(offsetS * profile.basebandRateHz()), (float)
                seconds));
    }

    /** Fills a gap in a stretch of either kind. */
    public void acceptSilence(StretchState state, int samples, PassOutput out) {
        if (state.demodulator == null) {
            accept(state, new ComplexArray(samples), out);
        } else {
            accept(state, new float[samples], out);
        }
    }

    /** Takes the next passband samples, which must be finite, with full scale at 1. */
    public void accept(StretchState state, float[] samples, PassOutput out) {
        accept(state, demodulate(state, samples), out);
    }

    /** Ends the stretch and sends out all that is left. The state is of no use afterwards. */
    public void finish(StretchState state, PassOutput out) {
        ComplexArray rest = state.demodulator == null
                ? new ComplexArray(0)
                : demodulate(state, new float[demodulator(state.sampleRateHz).flushSamples()]);
        state.pass.baseband.append(notch.accept(state.notch, rest, true, out::notched));
        search.advance(state.pass, state.pass.baseband.end(), true, out);
    }

    /** The first half of {@code accept}, for a driver that wants to see the baseband. */
    public ComplexArray demodulate(StretchState state, float[] samples) {
        ComplexDemodulator.Step step =
                demodulator(state.sampleRateHz).demodulate(Objects.requireNonNull(state.demodulator), samples);
        state.demodulator = step.state();
        return step.baseband();
    }

    private ComplexDemodulator demodulator(int sampleRateHz) {
        if (demodulators.size() >= KEPT_RATES && !demodulators.containsKey(sampleRateHz)) {
            demodulators.clear();
        }
        return demodulators.computeIfAbsent(sampleRateHz, rate -> new ComplexDemodulator(profile, rate, kernels));
    }
}
