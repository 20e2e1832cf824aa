package org.otolith.modem.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.TestSignal;
import org.otolith.modem.channel.FadingChannel;
import org.otolith.modem.channel.Taps;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.UserCode;

/** With the true channel given, the soft values must be what theory says: a mean of 2γ, and a variance of 4γ. */
class SoftEqualizerTest {
    private static final Geometry GEOMETRY = PlantedSignal.GEOMETRY;
    private static final float[] DATA = PlantedSignal.symbols(1).im;
    private final Algebra algebra = Kernels.best().algebra();
    private final Fft fft = Kernels.best().fft(GEOMETRY.spanSamples());
    private final FadingChannel.Fitting fitting = new FadingChannel.Fitting(PlantedSignal.PROFILE, Kernels.best());
    private final SoftEqualizer equalizer =
            new SoftEqualizer(PlantedSignal.PROFILE, Kernels.best(), fitting.filter.pulse);

    private SoftValues equalize(PlantedSignal planted, boolean dataKnown, PlantedSignal.Path... paths) {
        SignalEstimate estimate = new SignalEstimate(new FadingChannel(fitting, null), 0, GEOMETRY);
        Taps taps = estimate.channel.taps();
        taps.active = Arrays.stream(paths).allMatch(path -> path.hz() == 0) ? 1 : DelayProfile.USUAL_TERMS;
        for (int q = 0; q < taps.active; q++) {
            for (PlantedSignal.Path path : paths) {
                taps.term(q).gains.place(path.term(q), path.delay() - GEOMETRY.padSamples());
            }
            taps.term(q).spectrum.place(taps.term(q).gains, 0);
            fft.forward(taps.term(q).spectrum);
        }
        SoftSymbols symbols = new SoftSymbols(new UserCode(PlantedSignal.PROFILE, 1));
        if (dataKnown) {
            symbols.decide(TestSignal.payload(1));
        }
        TrackSpan span = new TrackSpan(GEOMETRY, algebra);
        span.own.place(planted.packet(1, paths).samples, 0);
        span.cancel(estimate.channel, symbols, 0);
        span.reweigh();
        SoftValues evidence = new SoftValues(DATA.length);
        equalizer.equalize(symbols, estimate, span, new Interference(GEOMETRY), evidence);
        return evidence;
    }

    private static double mean(SoftValues evidence, int from, int to) {
        return IntStream.range(from, to)
                .mapToDouble(n -> DATA[n] * evidence.llr[n])
                .average()
                .orElseThrow();
    }

    /** Over several draws of the noise, the SNR that the values claim and the one that they have must both be γ. */
    private void assertSnr(double expected, double noisePower, boolean dataKnown, PlantedSignal.Path... paths) {
        List<SoftValues> draws = IntStream.range(0, 8)
                .mapToObj(seed -> equalize(new PlantedSignal().noise(noisePower, seed), dataKnown, paths))
                .toList();
        double mean = draws.stream()
                .mapToDouble(draw -> mean(draw, 0, DATA.length))
                .average()
                .orElseThrow();
        double variance = draws.stream()
                .flatMapToDouble(draw ->
                        IntStream.range(0, DATA.length).mapToDouble(n -> Math.pow(DATA[n] * draw.llr[n] - mean, 2)))
                .average()
                .orElseThrow();
        assertThat(draws.stream().mapToDouble(draw -> draw.snr).average().orElseThrow())
                .isCloseTo(expected, withinPercentage(12));
        assertThat(mean).isCloseTo(2 * expected, withinPercentage(12));
        assertThat(variance).isCloseTo(4 * expected, withinPercentage(15));
    }

    @Test
    void onePathGivesTheMatchedFiltersValues() {
        assertSnr(2, 1, false, new PlantedSignal.Path(PlantedSignal.LEAD, 0.6, 0.8));
    }

    @Test
    void withTheDataKnownEveryEchoAddsItsEnergy() {
        assertSnr(
                3,
                1,
                true,
                new PlantedSignal.Path(PlantedSignal.LEAD, 0, 1),
                new PlantedSignal.Path(PlantedSignal.LEAD + 20, 0.5, 0.5));
    }

    @Test
    void withTheDataInDoubtItReachesTheLinearMmseBound() {
        // Two equal paths in phase: 1 / (1 + γ) is the mean of 1 / (1 + 8 (1 + cos ω)), which is 1 / √17.
        assertSnr(
                Math.sqrt(17) - 1,
                0.5,
                false,
                new PlantedSignal.Path(PlantedSignal.LEAD, 1, 0),
                new PlantedSignal.Path(PlantedSignal.LEAD + 20, 1, 0));
    }

    @Test
    void anEchoInQuadratureDisturbsOnlyTheRealPart() {
        // Its part of the power spectrum is odd, so the data has the full energy of both paths, doubt or no doubt.
        assertSnr(
                2,
                2,
                false,
                new PlantedSignal.Path(PlantedSignal.LEAD, 1, 0),
                new PlantedSignal.Path(PlantedSignal.LEAD + 20, 0, 1));
    }

    @Test
    void pathsThatTurnWithinThePacketKeepTheirEnergy() {
        // Their mean over the packet holds only 57 % of it.
        assertSnr(
                4,
                1,
                true,
                new PlantedSignal.Path(PlantedSignal.LEAD, 1, 0, 4),
                new PlantedSignal.Path(PlantedSignal.LEAD + 20, 0, 1, -4));
    }

    @Test
    void symbolsUnderABurstCountForLess() {
        PlantedSignal planted = new PlantedSignal().noise(1, 1);
        planted.samples.add(new PlantedSignal(500).noise(19, 2).samples, PlantedSignal.LEAD + 700, 1);
        SoftValues evidence = equalize(planted, true, new PlantedSignal.Path(PlantedSignal.LEAD, 1, 0));
        assertThat(mean(evidence, 0, 200)).isCloseTo(4, withinPercentage(25));
        assertThat(mean(evidence, 400, 600)).isCloseTo(0.2, within(0.15));
    }
}
