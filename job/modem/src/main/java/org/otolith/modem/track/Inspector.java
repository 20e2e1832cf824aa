package org.otolith.modem.track;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.channel.SymbolClock;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** Makes {@link Diagnostics}, with the joint receiver's estimators. Not thread-safe. */
public final class Inspector {
    /** The CAF's bins on each side of the candidate's. More shows a wider range of speeds, for bytes. */
    private static final int BINS_EACH_SIDE = 8;

    /** Their spacing, in cycles over the packet. Two to the peak's width draw its shape. */
    private static final double DOPPLER_STEP_CYCLES = 0.5;

    /** Each channel fit goes on from the last. More draws a strong packet's faint paths, for time. */
    private static final int FITS = 4;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final SymbolClock clock;
    private final LocalPower localPower;
    private final TrackSteps steps;

    public Inspector(Profile profile, Kernels kernels) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.spanSamples());
        clock = new SymbolClock(profile);
        localPower = new LocalPower(geometry.spanSamples(), algebra);
        steps = new TrackSteps(profile, kernels);
    }

    /**
     * Looks at one candidate.
     *
     * @param payload if it decoded; without it, the channel and the symbols are what the pilot alone gives
     * @param samples the candidate's span of baseband
     */
    public Diagnostics inspect(Candidate candidate, @Nullable Payload payload, ComplexArray samples) {
        ComplexArray span = samples.copy();
        span.scale(span.normalizingScale());
        UserCode code = steps.codeOf(candidate.user());
        double[] dopplersHz = IntStream.rangeClosed(-BINS_EACH_SIDE, BINS_EACH_SIDE)
                .mapToDouble(bin -> candidate.dopplerHz() + bin * DOPPLER_STEP_CYCLES / profile.packetSeconds())
                .toArray();
        float[][] caf = ambiguity(span, code, dopplersHz);
        Track track = steps.track(candidate, new Track.Detected(), List.of());
        if (payload != null) {
            track.symbols.decide(payload);
        }
        Baseband residual = new Baseband(geometry.spanStart(candidate.sample()), span);
        for (int fit = 0; fit < FITS; fit++) {
            steps.refiner.fit(candidate, track.symbols, track.estimate, residual);
        }
        float[] channel = steps.meter.powerByDelay(track.estimate.channel);

        return new Diagnostics(
                dopplersHz,
                caf,
                channel,
                steps.meter.constellation(candidate, track.symbols, track.estimate, residual));
    }

    private float[][] ambiguity(ComplexArray span, UserCode code, double[] dopplersHz) {
        float[] weights = new float[span.length()];
        ComplexArray spectrum = new ComplexArray(span.length());
        localPower.weigh(span, weights);
        algebra.weigh(span, weights, spectrum);
        float[] floor = floorByDelay(spectrum);
        fft.forward(spectrum);
        ComplexArray pilot = code.pilotSymbols();
        ComplexArray work = new ComplexArray(span.length());
        float[][] caf = new float[dopplersHz.length][geometry.delaySamples()];
        for (int bin = 0; bin < caf.length; bin++) {
            clock.impulses(pilot, dopplersHz[bin], work);
            fft.forward(work);
            algebra.correlate(spectrum, work, work);
            fft.inverse(work);
            for (int delay = 0; delay < caf[bin].length; delay++) {
                caf[bin][delay] =
                        work.power(Math.floorMod(delay - geometry.padSamples(), work.length())) / floor[delay];
            }
        }
        return caf;
    }

    /** The weights lift the quiet around a loud packet, and with it the floor of the delays that reach there. */
    private float[] floorByDelay(ComplexArray weighted) {
        double[] energyBefore = new double[weighted.length() + 1];
        for (int i = 0; i < weighted.length(); i++) {
            energyBefore[i + 1] = energyBefore[i] + weighted.power(i);
        }
        float[] floor = new float[geometry.delaySamples()];
        for (int delay = 0; delay < floor.length; delay++) {
            double energy = energyBefore[delay + geometry.packetSamples()] - energyBefore[delay];
            floor[delay] = (float) Math.max(energy, Float.MIN_NORMAL);
        }
        return floor;
    }
}
