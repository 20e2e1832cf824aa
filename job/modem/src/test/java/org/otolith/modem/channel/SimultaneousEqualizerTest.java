package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.TestSignal;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.UserCode;

/** A packet at 13 dB lies wholly under one at 33 dB, whose sixty paths each have a Doppler shift of their own. */
class SimultaneousEqualizerTest {
    private static final Geometry GEOMETRY = PlantedSignal.GEOMETRY;
    private static final int STRONG = 1;
    private static final int WEAK = 2;

    private final FadingChannel.Fitting fitting = new FadingChannel.Fitting(PlantedSignal.PROFILE, Kernels.best());
    private final SoftSymbols believed = new SoftSymbols(new UserCode(PlantedSignal.PROFILE, WEAK));
    private final SoftValues values = new SoftValues(GEOMETRY.symbols());
    private final float[] sent = PlantedSignal.symbols(WEAK).im;

    private SimultaneousEqualizer equalizer(long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        PlantedSignal.Path[] strong = paths(random, 60, 2000, 6);
        PlantedSignal.Path[] weak = paths(random, 10, 20, 0);
        ComplexArray rest = new PlantedSignal().packet(WEAK, weak).noise(2, seed).samples;
        ComplexArray samples = new PlantedSignal().packet(STRONG, strong).samples;
        samples.add(rest, 0, 1);
        PacketPaths decoded = expected(strong, DelayProfile.TERMS);
        fitting.filter.drive(decoded.taps(), PlantedSignal.symbols(STRONG), 0);
        return new SimultaneousEqualizer(fitting, samples, rest, List.of(decoded), expected(weak, 2), 0);
    }

    private static PlantedSignal.Path[] paths(RandomGenerator random, int count, double power, double spreadHz) {
        double size = Math.sqrt(power / count / 2);
        return IntStream.range(0, count)
                .mapToObj(i -> new PlantedSignal.Path(
                        PlantedSignal.LEAD + 6 * i,
                        size * random.nextGaussian(),
                        size * random.nextGaussian(),
                        spreadHz * random.nextGaussian()))
                .toArray(PlantedSignal.Path[]::new);
    }

    /** The prior that a link's memory would give: the paths' delays, and their mean power in each term. */
    private static PacketPaths expected(PlantedSignal.Path[] paths, int terms) {
        float[][] variances = new float[terms][GEOMETRY.taps()];
        for (int q = 0; q < terms; q++) {
            int term = q;
            double power = Arrays.stream(paths)
                    .mapToDouble(path -> path.term(term).power(0))
                    .average()
                    .orElseThrow();
            for (PlantedSignal.Path path : paths) {
                variances[q][path.delay() - GEOMETRY.padSamples()] = (float) power;
            }
        }
        return new PacketPaths(new Taps(GEOMETRY), variances, 0);
    }

    private double correlationWith(float[] data) {
        Algebra algebra = Kernels.best().algebra();
        return algebra.dot(values.llr, data) / Math.sqrt(algebra.dot(values.llr, values.llr) * data.length);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void theWeakPacketDecodes(long seed) {
        SimultaneousEqualizer equalizer = equalizer(seed);
        SoftDecoder decoder = new SoftDecoder(PlantedSignal.PROFILE, Kernels.best());
        for (int round = 0; round < 6 && !believed.decoded(); round++) {
            equalizer.equalize(believed, values);
            decoder.decode(values, values, believed, payload -> true);
        }

        assertThat(believed.payload()).isEqualTo(TestSignal.payload(WEAK));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void wrongBeliefsDoNotComeBackAsEvidence(long seed) {
        SimultaneousEqualizer equalizer = equalizer(seed);
        float[] wrong = PlantedSignal.symbols(9).im;
        for (int n = 0; n < wrong.length; n++) {
            believed.mean.im[n] = 0.5f * wrong[n];
        }
        for (int round = 0; round < 5; round++) {
            equalizer.equalize(believed, values);
        }

        assertThat(correlationWith(wrong)).isBetween(-0.2, 0.2);
        assertThat(correlationWith(sent)).isGreaterThan(0.5);
    }
}
