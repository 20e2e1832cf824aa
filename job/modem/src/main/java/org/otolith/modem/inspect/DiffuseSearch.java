package org.otolith.modem.inspect;

import java.util.List;
import java.util.stream.IntStream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.loss.WideSearch;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/**
 * Searches for a pilot whose power is spread over many paths, as in a bucket, where no single path is strong enough for
 * the usual detector. It sums the correlation's power over the delays after a burst's start. The result is only the
 * best guess, which a CRC must confirm. Not thread-safe.
 */
final class DiffuseSearch {
    /** The step between shifts, in cycles over the packet. A pilot between two loses at most 0.9 dB. */
    private static final double STEP_CYCLES = 0.5;

    /** This many steps each way cover a crystal's error. */
    static final int NEAR_STEPS = 2;

    /** Bounds the cost with long packets. It covers {@link WideSearch#MAX_CLOCK_PPM} with the default profile. */
    private static final int MAX_STEPS = 192;

    /** The delays whose powers are summed, in symbols. More takes in more of the echoes, and more noise. */
    private static final int DELAYS = 48;

    /** The sum may start this many symbols before or after the burst does. */
    private static final int SLACK = 24;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final DopplerCorrector doppler;
    private final List<ComplexArray> pilots;

    DiffuseSearch(Profile profile, Kernels kernels) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.fftSize());
        doppler = new DopplerCorrector(profile);
        pilots = ReceiverSettings.ALL_USERS.stream().map(this::spectrum).toList();
    }

    private ComplexArray spectrum(int user) {
        ComplexArray pilot = new UserCode(profile, user).pilotSymbols().slice(0, geometry.fftSize());
        fft.forward(pilot);
        return pilot;
    }

    /** The steps each way that cover any clock. */
    int farSteps() {
        return (int) Math.min(MAX_STEPS, Math.ceil(WideSearch.MAX_CLOCK_PPM / 1e6 * profile.carrierHz() / stepHz()));
    }

    private double stepHz() {
        return STEP_CYCLES / profile.packetSeconds();
    }

    /** The likeliest pilot of a burst, among all users and some steps each way from a shift. */
    Candidate search(Baseband baseband, long burstSample, double middleHz, int steps) {
        long start = geometry.spanStart(burstSample);
        ComplexArray span = baseband.slice(start, geometry.spanSamples());
        span.scale(span.normalizingScale());
        ComplexArray correlation = new ComplexArray(geometry.fftSize());
        Candidate best = new Candidate(1, burstSample, 0, 0);
        double most = 0;
        for (int step = -steps; step <= steps; step++) {
            double shiftHz = middleHz + step * stepHz();
            ComplexArray heard = stillSpectrum(span, shiftHz);
            // Removing a shift pivots on the packet's middle, and so moves its start.
            int onset =
                    geometry.leadSymbols() - (int) Math.round(profile.symbols() / 2.0 * shiftHz / profile.carrierHz());
            int first = Math.max(0, onset - SLACK);
            int count = Math.min(geometry.fftSize() - first, 2 * SLACK + DELAYS);
            for (int user = 1; user <= pilots.size(); user++) {
                algebra.correlate(heard, pilots.get(user - 1), correlation);
                fft.inverse(correlation);
                double power = loudestSum(correlation, first, count);
                if (power > most) {
                    most = power;
                    int delay = first + correlation.slice(first, count).strongest();
                    long sample =
                            start + Math.round(doppler.receivedPosition(Geometry.SAMPLES_PER_SYMBOL * delay, shiftHz));
                    best = new Candidate(user, sample, (float) shiftHz, (float)
                            (correlation.power(delay) / heard.meanPower(0, heard.length())));
                }
            }
        }
        return best;
    }

    /** At one sample a symbol, and without the carrier's line, which a payload of zeros makes strong. */
    private ComplexArray stillSpectrum(ComplexArray span, double shiftHz) {
        ComplexArray still = new ComplexArray(span.length());
        doppler.remove(span, shiftHz, still);
        ComplexArray heard = new ComplexArray(geometry.fftSize());
        heard.setDecimated(still, 0);
        int from = geometry.leadSymbols();
        for (float[] part : List.of(heard.re, heard.im)) {
            double mean = IntStream.range(from, from + profile.symbols())
                            .mapToDouble(n -> part[n])
                            .sum()
                    / profile.symbols();
            for (int n = from; n < from + profile.symbols(); n++) {
                part[n] -= (float) mean;
            }
        }
        fft.forward(heard);
        return heard;
    }

    private static double loudestSum(ComplexArray correlation, int first, int count) {
        double sum = 0;
        double most = 0;
        for (int i = 0; i < count; i++) {
            sum += correlation.power(first + i) - (i < DELAYS ? 0 : correlation.power(first + i - DELAYS));
            most = Math.max(most, sum);
        }
        return most;
    }
}
