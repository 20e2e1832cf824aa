package org.otolith.modem.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.TestSignal;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.DelayProfile;

class ChannelFitterTest {
    private static final PlantedSignal.Path[] PATHS = {
        new PlantedSignal.Path(PlantedSignal.LEAD, 0.8, -0.6),
        new PlantedSignal.Path(PlantedSignal.LEAD + 37, 0, 0.5),
        new PlantedSignal.Path(700, -0.2, 0)
    };
    private static final int SPAN = PlantedSignal.GEOMETRY.spanSamples();
    private final FadingChannel.Fitting fitting = new FadingChannel.Fitting(PlantedSignal.PROFILE, Kernels.best());
    private Channel channel = new FadingChannel(fitting, null);

    private static float[] weights(double noisePower) {
        float[] weights = new float[SPAN];
        Arrays.fill(weights, (float) (1 / noisePower));
        return weights;
    }

    /** Returns the residual. */
    private ComplexArray fit(ComplexArray samples, float[] weights, int turns) {
        ComplexArray residual = samples.copy();
        channel.drive(PlantedSignal.symbols(1), 0);
        for (int turn = 0; turn < turns; turn++) {
            channel.refine(residual, weights, weights, new Channel.Fit(false, true, false, false, 0));
        }
        return residual;
    }

    private double responseErrorDb() {
        PlantedSignal expected = new PlantedSignal(PlantedSignal.GEOMETRY.delaySamples());
        Arrays.stream(PATHS).forEach(path -> expected.addPulse(path.delay(), path.re(), path.im()));
        ComplexArray error = new ComplexArray(PlantedSignal.GEOMETRY.taps());
        fitting.filter.response(channel.taps().term(0), error);
        error.add(expected.samples, -PlantedSignal.GEOMETRY.padSamples(), -1);
        return 10 * Math.log10(error.meanPower(0, error.length()) / expected.samples.meanPower(0, error.length()));
    }

    @Test
    void findsPlantedPathsInTwoTurnsAndKeepsTheResidualTrue() {
        ComplexArray samples = new PlantedSignal().packet(1, PATHS).noise(0.02, 1).samples;
        ComplexArray residual = fit(samples, weights(0.02), 2);
        assertThat(responseErrorDb()).isLessThan(-27);
        ComplexArray again = new ComplexArray(SPAN);
        channel.cancel(samples, again);
        assertThat(PlantedSignal.differenceDb(again, residual)).isLessThan(-90);
    }

    @Test
    void thePriorKeepsNoiseOutOfTheTaps() {
        // Plain least squares over 400 symbols of delay would err by 400 / 1200 / 1.29, which is −6 dB.
        fit(new PlantedSignal().packet(1, PATHS).noise(1, 2).samples, weights(1), 6);
        assertThat(responseErrorDb()).isLessThan(-18);
        assertThat(channel.taps().freedom).isBetween(3f, 15f);
    }

    @Test
    void aBurstThatIsWeighedOutDoesNoHarm() {
        PlantedSignal planted = new PlantedSignal().packet(1, PATHS).noise(0.02, 3);
        planted.samples.add(TestSignal.gaussian(200, new SplittableRandom(4)), 800, 30);
        float[] weights = weights(0.02);
        Arrays.fill(weights, 800, 1000, 1 / 1800f);
        fit(planted.samples, weights, 4);
        assertThat(responseErrorDb()).isLessThan(-27);
    }

    @Test
    void theSurveyReadsAPathsPowerOverItsEstimatesNoise() {
        ComplexArray samples = new PlantedSignal()
                .packet(1, new PlantedSignal.Path(PlantedSignal.LEAD, 0.5, 0))
                .noise(1.5, 5)
                .samples;
        fit(samples, weights(1), 0);
        fitting.survey.take(channel.taps(), samples, weights(1), weights(1), 0);
        // 1200 symbols' energy under a power of 2, of which the path itself is a quarter.
        assertThat(fitting.survey.typicalNoise()).isCloseTo(2f / 1200, withinPercentage(10));
        assertThat(fitting.survey.ratios[0][PlantedSignal.LEAD - PlantedSignal.GEOMETRY.padSamples()])
                .isCloseTo(150, withinPercentage(25));
    }

    @Test
    void pathsThatTurnGetTheTermsThatTheyNeedAndSteadyOnesNone() {
        fit(new PlantedSignal().packet(1, PATHS).noise(0.1, 6).samples, weights(0.1), 4);
        assertThat(channel.taps().active).isOne();

        channel = new FadingChannel(fitting, null);
        PlantedSignal.Path turning = new PlantedSignal.Path(PlantedSignal.LEAD + 40, 0, 1, 5);
        fit(new PlantedSignal().packet(1, PATHS[0], turning).noise(0.1, 6).samples, weights(0.1), 6);
        assertThat(channel.taps().active).isEqualTo(3);
        ComplexArray response = new ComplexArray(PlantedSignal.GEOMETRY.taps());
        for (int q = 0; q < 3; q++) {
            fitting.filter.response(channel.taps().term(q), response);
            ComplexArray error = response.slice(turning.delay() - PlantedSignal.GEOMETRY.padSamples(), 1);
            error.add(turning.term(q), 0, -1);
            assertThat(error.power(0)).isLessThan(0.04f * 0.04f);
        }
    }

    /** Returns the error of the fitted output, for forty paths that are each too faint to be found alone. */
    private double faintPathsErrorDb(@Nullable DelayProfile memory) {
        RandomGenerator random = new SplittableRandom(7);
        PlantedSignal planted = new PlantedSignal().packet(1, PATHS[0]);
        for (int i = 1; i <= 40; i++) {
            double phase = random.nextDouble(2 * Math.PI);
            planted.packet(
                    1,
                    new PlantedSignal.Path(
                            PlantedSignal.LEAD + faintDelay(i), 0.06 * Math.cos(phase), 0.06 * Math.sin(phase)));
        }
        ComplexArray noise = new PlantedSignal().noise(1, 8).samples;
        planted.samples.add(noise, 0, 1);
        channel = new FadingChannel(fitting, memory);
        return PlantedSignal.differenceDb(fit(planted.samples, weights(1), 6), noise);
    }

    private static int faintDelay(int index) {
        return 12 * index + index * index % 7;
    }

    /** The strongest path lies elsewhere than in the packet's own span, as when another was the strongest. */
    private static DelayProfile remembered(int faintPathsLater) {
        PlantedSignal paths = new PlantedSignal(PlantedSignal.GEOMETRY.taps());
        paths.addPulse(100, 1, 0);
        IntStream.rangeClosed(1, 40).forEach(i -> paths.addPulse(100 + faintPathsLater + faintDelay(i), 0.06, 0));
        float[] power = new float[PlantedSignal.GEOMETRY.taps()];
        Kernels.best().algebra().power(paths.samples, power);
        return DelayProfile.of(new float[][] {power}, 1, 1e-5f);
    }

    @Test
    void aLinksMemoryFindsFaintPathsAndAWrongOneCostsNothing() {
        double alone = faintPathsErrorDb(null);
        assertThat(faintPathsErrorDb(remembered(0))).isLessThan(alone - 3);
        assertThat(faintPathsErrorDb(remembered(6))).isLessThan(alone + 0.1);
    }
}
