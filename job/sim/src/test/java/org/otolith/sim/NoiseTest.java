package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Shrimp;
import org.otolith.sim.noise.Sounder;
import org.otolith.sim.noise.Tone;

class NoiseTest {
    private static final int RATE_HZ = 192_000;

    /** The share of white noise's power that lies in 6 kHz. */
    private static final double IN_BAND = 1 / 16.0;

    private static double[] alone(Noise noise, int seconds) {
        return DoubleStream.generate(noise.over(() -> 0, Profile.DEFAULT, RATE_HZ, 1, 0))
                .limit((long) seconds * RATE_HZ)
                .toArray();
    }

    /** The power of the sine at one frequency. */
    private static double line(double[] samples, double hz, double fromS, double toS) {
        double re = 0;
        double im = 0;
        for (int i = (int) (fromS * RATE_HZ); i < toS * RATE_HZ; i++) {
            re += samples[i] * Math.cos(2 * Math.PI * hz * i / RATE_HZ);
            im += samples[i] * Math.sin(2 * Math.PI * hz * i / RATE_HZ);
        }
        return 2 * (re * re + im * im) / Math.pow((toS - fromS) * RATE_HZ, 2);
    }

    @Test
    void aToneOnTheCarrierHasItsLevelWhileItIsOn() {
        double[] samples = alone(
                Noise.WHITE.withTones(new Tone(new Tone.InBand(Range.only(0)), 15, 0, 3, 0.5, OptionalDouble.of(1.5))),
                2);
        assertThat(10 * Math.log10(line(samples, 32_000, 0.5, 1.5) / IN_BAND)).isCloseTo(15, within(0.01));
        assertThat(line(samples, 32_000, 0, 0.5) + line(samples, 32_000, 1.5, 2))
                .isZero();
    }

    @Test
    void aToneWandersAsFarAsItIsTold() {
        double[] samples = alone(
                Noise.WHITE.withTones(
                        Tone.steady(new Tone.Fixed(Range.only(30_000)), 0).wandering(500, 2)),
                2);
        // Upward crossings in each twentieth of a second.
        var hz = IntStream.range(0, 40)
                .mapToLong(part -> 20
                        * IntStream.range(part * 9600, Math.min(samples.length - 1, (part + 1) * 9600))
                                .filter(i -> samples[i] < 0 && samples[i + 1] >= 0)
                                .count())
                .summaryStatistics();
        assertThat(hz.getMin()).isCloseTo(29_500, within(21L));
        assertThat(hz.getMax()).isCloseTo(30_500, within(21L));
    }

    @Test
    void aToneThatWouldFoldIsRefused() {
        Scenario scenario = Scenario.randomAccess(1, 0)
                .withNoise(Noise.WHITE.withTones(Tone.steady(new Tone.Fixed(Range.only(100_000)), 0)));
        assertThatThrownBy(() -> new Scene(scenario, 1, 1)).hasMessageContaining("holds 0 to 96000 Hz");
    }

    @Test
    void snapsComeAtTheirRateAndThinOutAsMeasured() {
        double[] snaps = Arrays.stream(alone(Noise.WHITE.withShrimp(new Shrimp(2000, 0)), 25))
                .map(Math::abs)
                .filter(height -> height > 0)
                .sorted()
                .toArray();
        assertThat(snaps.length).isCloseTo(50_000, withinPercentage(2));
        assertThat(snaps[0] * snaps[0] / RATE_HZ).isCloseTo(1e-4, withinPercentage(1));
        long tenDbUp = Arrays.stream(snaps)
                .filter(height -> height > Math.sqrt(10) * snaps[0])
                .count();
        assertThat((double) tenDbUp / snaps.length).isBetween(3 / 20.0, 4 / 20.0);
    }

    @Test
    void theSounderPingsAtItsIntervalAndLevel() {
        double[] samples = alone(Noise.WHITE.withSounder(new Sounder(0.5, 30)), 1);
        assertThat(Arrays.copyOfRange(samples, RATE_HZ / 2, RATE_HZ)).isEqualTo(Arrays.copyOf(samples, RATE_HZ / 2));
        double peak = Arrays.stream(samples).max().orElseThrow();
        assertThat(10 * Math.log10(peak * peak / 2 / IN_BAND)).isCloseTo(30, within(0.3));
        assertThat(Arrays.stream(samples).filter(sample -> sample != 0).count()).isLessThan(RATE_HZ / 10);
    }
}
