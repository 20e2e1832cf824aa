package org.otolith.modem.baseband;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.BandPass;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;

/**
 * Complex demodulation: real samples at any rate in, the matched-filtered baseband at twice the symbol rate out.
 *
 * <p>The pulse is moved up to the carrier, so the filter runs on real input, and only its outputs are turned back
 * down. Outputs that fall between input samples have their own filters. Every phase comes from integer arithmetic on
 * absolute indices, so nothing drifts and block boundaries leave no trace. A packet with an RMS of A comes out as
 * A · s(n). Not thread-safe.
 */
public final class ComplexDemodulator {
    /**
     * At the lowest rate, outputs share at most this many sets of FIR coefficients. A higher rate has longer sets and
     * needs fewer for the same error in time, so the sets take the same memory at any rate.
     */
    private static final int MAX_TAP_SETS = 256;

    private final Profile profile;
    private final int sampleRateHz;
    private final int outputsPerCycle;
    private final int inputsPerCycle;
    private final int reach;
    private final List<Kernels.Fir> filters = new ArrayList<>();
    private final ComplexArray carrier;
    private float[] input = new float[0];
    private ComplexArray filtered = new ComplexArray(0);

    /**
     * Where a stream stands between two blocks.
     *
     * @param nextInput the index of the next sample to come
     * @param nextOutput the index of the next baseband sample
     * @param tail the last samples before {@code nextInput}, as many as later outputs need
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never changed or compared.
    public record State(long nextInput, long nextOutput, float[] tail) {}

    /** The baseband from the old state's {@code nextOutput} on, and the state for the next block. */
    public record Step(ComplexArray baseband, State state) {}

    public ComplexDemodulator(Profile profile, int sampleRateHz, Kernels kernels) {
        profile.checkSampleRate(sampleRateHz);
        this.profile = profile;
        this.sampleRateHz = sampleRateHz;
        int basebandRateHz = profile.basebandRateHz();
        outputsPerCycle = basebandRateHz / gcd(sampleRateHz, basebandRateHz);
        inputsPerCycle = sampleRateHz / gcd(sampleRateHz, basebandRateHz);
        reach = (int) Math.ceil(profile.pulse().taperedHalfSpanSymbols() * sampleRateHz / profile.symbolRateHz());
        int sets = Math.min(outputsPerCycle, 1 + (MAX_TAP_SETS - 1) * profile.minSampleRateHz() / sampleRateHz);
        for (int set = 0; set < sets; set++) {
            filters.add(kernels.fir(taps((double) set / sets)));
        }
        carrier = new ComplexArray(basebandRateHz / gcd(profile.carrierHz(), basebandRateHz));
        for (int n = 0; n < carrier.length(); n++) {
            double phase = -2 * Math.PI * ((long) n * profile.carrierHz() % basebandRateHz) / basebandRateHz;
            carrier.set(n, Math.cos(phase), Math.sin(phase));
        }
    }

    /** The state of a stream that was silent before {@code firstInput}. */
    public State start(long firstInput) {
        long firstOutput = firstOutputAtOrAfter(firstInput);
        return new State(firstInput, firstOutput, new float[(int) (firstInput - inputAt(firstOutput) + reach)]);
    }

    /** Zeros that must follow a stream's last sample to bring out all its baseband. */
    public int flushSamples() {
        return reach;
    }

    public Step demodulate(State state, float[] samples) {
        float[] tail = state.tail();
        int held = tail.length + samples.length;
        if (input.length < held + Kernels.Fir.SLACK) {
            input = new float[held + Kernels.Fir.SLACK];
        }
        System.arraycopy(tail, 0, input, 0, tail.length);
        System.arraycopy(samples, 0, input, tail.length, samples.length);
        long inputStart = state.nextInput() - tail.length;
        long nextInput = state.nextInput() + samples.length;
        long nextOutput = Math.max(state.nextOutput(), firstOutputAtOrAfter(nextInput - reach));

        ComplexArray baseband = new ComplexArray((int) (nextOutput - state.nextOutput()));
        for (int i = 0; i < Math.min(outputsPerCycle, baseband.length()); i++) {
            fillPhase(baseband, i, state.nextOutput() + i, inputStart);
        }
        int keepFrom = (int) (inputAt(nextOutput) - reach - inputStart);
        return new Step(baseband, new State(nextInput, nextOutput, Arrays.copyOfRange(input, keepFrom, held)));
    }

    /** Computes the outputs that share their filter with baseband[first], whose absolute index is {@code output}. */
    private void fillPhase(ComplexArray baseband, int first, long output, long inputStart) {
        int count = (baseband.length() - first + outputsPerCycle - 1) / outputsPerCycle;
        if (filtered.length() < count) {
            filtered = new ComplexArray(count);
        }
        long fraction = (output % outputsPerCycle) * inputsPerCycle % outputsPerCycle;
        filters.get((int) (fraction * filters.size() / outputsPerCycle))
                .filter(input, (int) (inputAt(output) - reach - inputStart), inputsPerCycle, count, filtered);
        int turn = (int) (output % carrier.length());
        int turnStep = outputsPerCycle % carrier.length();
        for (int i = 0, at = first; i < count; i++, at += outputsPerCycle) {
            baseband.re[at] = filtered.re[i] * carrier.re[turn] - filtered.im[i] * carrier.im[turn];
            baseband.im[at] = filtered.re[i] * carrier.im[turn] + filtered.im[i] * carrier.re[turn];
            turn += turnStep;
            turn -= turn >= carrier.length() ? carrier.length() : 0;
        }
    }

    /** The band-pass filter for an output that lies {@code fraction} of a sample after the middle coefficient. */
    private BandPass taps(double fraction) {
        double symbolsPerSample = (double) profile.symbolRateHz() / sampleRateHz;
        float[] pulse = new float[2 * reach + 1];
        for (int k = 0; k < pulse.length; k++) {
            pulse[k] = (float)
                    (2 * symbolsPerSample * profile.pulse().taperedAt((k - reach - fraction) * symbolsPerSample));
        }
        return new BandPass(pulse, -2 * Math.PI * profile.carrierHz() / sampleRateHz, reach + fraction);
    }

    /** The input sample at or just before an output. Whole cycles are taken out first, against overflow. */
    private long inputAt(long output) {
        return output / outputsPerCycle * inputsPerCycle + output % outputsPerCycle * inputsPerCycle / outputsPerCycle;
    }

    private long firstOutputAtOrAfter(long sample) {
        long cycles = Math.floorDiv(sample, inputsPerCycle);
        long rest = sample - cycles * inputsPerCycle;
        return cycles * outputsPerCycle + (rest * outputsPerCycle + inputsPerCycle - 1) / inputsPerCycle;
    }

    private static int gcd(int a, int b) {
        return b == 0 ? a : gcd(b, a % b);
    }
}
