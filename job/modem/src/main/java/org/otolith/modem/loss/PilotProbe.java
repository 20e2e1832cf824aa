package org.otolith.modem.loss;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** Tests for one user's symbols at one Doppler shift and all delays of a span, by equation 4. Not thread-safe. */
public final class PilotProbe {
    /** Noise passes this about once in a year of listening. More misses the faintest packets. */
    static final float REAL_STRENGTH = 32;

    /** Under this a peak may well be noise, and is not worth refining. */
    static final float PROMISING_STRENGTH = 14;

    /** The first step toward the best shift, in cycles over the packet. The second is a third of it. */
    private static final double STEP_CYCLES = 0.45;

    private static final int MAX_STEPS = 6;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final DopplerCorrector doppler;
    private final LocalPower localPower;
    private final float[] weights;
    private int tests;

    public PilotProbe(Profile profile, Kernels kernels) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.spanSamples());
        doppler = new DopplerCorrector(profile);
        localPower = new LocalPower(geometry.spanSamples(), algebra);
        weights = new float[geometry.spanSamples()];
    }

    /** The peak of a user's pilot near a guess at its arrival and shift, if the pilot is surely there. */
    public Optional<Candidate> confirm(Baseband baseband, Candidate guess) {
        ComplexArray pilot = spectrum(new UserCode(profile, guess.user()).pilotSymbols());
        Candidate best = peak(baseband, guess, pilot, guess.dopplerHz());
        tests++;
        if (best.strength() < PROMISING_STRENGTH) {
            return Optional.empty();
        }
        for (double cycles : List.of(STEP_CYCLES, -STEP_CYCLES, STEP_CYCLES / 3, -STEP_CYCLES / 3)) {
            for (int step = 0; step < MAX_STEPS; step++) {
                Candidate next = peak(baseband, guess, pilot, best.dopplerHz() + cycles / profile.packetSeconds());
                tests++;
                if (next.strength() <= best.strength()) {
                    break;
                }
                best = next;
            }
        }
        return Optional.of(best).filter(found -> found.strength() > REAL_STRENGTH);
    }

    /** How many Doppler shifts {@link #confirm} has tested since the last call. */
    int takeTests() {
        int taken = tests;
        tests = 0;
        return taken;
    }

    /** The peak that a payload's data gives there. If the packet carries it, that is as high as the pilot's. */
    float dataStrength(Baseband baseband, Candidate pilot, Payload payload) {
        ComplexArray data = new UserCode(profile, pilot.user()).symbols(payload);
        Arrays.fill(data.re, 0);
        return peak(baseband, pilot, spectrum(data), pilot.dopplerHz()).strength();
    }

    /** The span of an arrival, with a Doppler effect taken out and at an RMS near 1. */
    ComplexArray stillSpan(Baseband baseband, long sample, double dopplerHz) {
        ComplexArray span = new ComplexArray(geometry.spanSamples());
        doppler.remove(baseband.slice(geometry.spanStart(sample), span.length()), dopplerHz, span);
        span.scale(span.normalizingScale());
        return span;
    }

    private ComplexArray spectrum(ComplexArray symbols) {
        ComplexArray impulses = new ComplexArray(geometry.spanSamples());
        impulses.interleave(symbols, 0);
        fft.forward(impulses);
        return impulses;
    }

    private Candidate peak(Baseband baseband, Candidate near, ComplexArray replica, double dopplerHz) {
        ComplexArray span = stillSpan(baseband, near.sample(), dopplerHz);
        localPower.weigh(span, weights);
        algebra.weigh(span, weights, span);
        float[] gains = new float[span.length()];
        int length = geometry.packetSamples();
        double floor = 1e-4 * algebra.dot(span, span) + Float.MIN_NORMAL;
        double energy = length * span.meanPower(0, length);
        for (int delay = 0; delay < geometry.delaySamples(); delay++) {
            gains[delay] = (float) (Geometry.SAMPLES_PER_SYMBOL / (energy + floor));
            energy += span.power(delay + length) - span.power(delay);
        }
        fft.forward(span);
        algebra.correlate(span, replica, span);
        fft.inverse(span);
        int delay = span.strongest(gains);
        return new Candidate(
                near.user(),
                geometry.spanStart(near.sample()) + Math.round(doppler.receivedPosition(delay, dopplerHz)),
                (float) dopplerHz,
                span.power(delay) * gains[delay]);
    }
}
