package org.otolith.sim.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.sim.Scenarios;

class WatersTest {
    private static final Profile PROFILE = Profile.DEFAULT;

    private final RandomGenerator random = new SplittableRandom(1);

    private static double mean(List<ChannelPath> paths, ToDoubleFunction<ChannelPath> value) {
        return paths.stream()
                .mapToDouble(path -> path.power() * value.applyAsDouble(path))
                .sum();
    }

    private static double power(List<ChannelPath> paths, DoublePredicate delayS) {
        return mean(paths, path -> delayS.test(path.delayS()) ? 1 : 0);
    }

    private List<ChannelPath> paths(Sea sea) {
        return SeaLink.draw(sea, sea.rangeM().draw(random), random).paths(PROFILE, 0, random);
    }

    private double rmsDopplerHz(Sea sea) {
        return Math.sqrt(Stream.generate(() -> paths(sea))
                .limit(200)
                .mapToDouble(paths -> mean(paths, path -> Math.pow(path.dopplerHz(), 2)))
                .average()
                .orElseThrow());
    }

    @Test
    void theWindSpreadsTheDoppler() {
        assertThat(rmsDopplerHz(Sea.of(10, new Range(40, 300), 0))).isZero();
        assertThat(rmsDopplerHz(Scenarios.HARBOUR)).isBetween(1.0, 2.5);
        assertThat(rmsDopplerHz(Scenarios.COAST)).isBetween(2.5, 5.0);
    }

    @Test
    void aBounceSpreadsByTheSurfacesSpeedAndItsAngle() {
        // The first surface echo goes 150 m up and down over 200 m, so its sine is 0.6, and it is alone for 0.2 s.
        SeaLink link = new SeaLink(Sea.of(500, Range.only(200), 7), 200, 0.2, 0.1, 0, 0, 1);
        double squares = Stream.generate(() -> link.paths(PROFILE, 0, random).subList(1, 13))
                .limit(200)
                .flatMap(List::stream)
                .mapToDouble(path -> Math.pow(path.dopplerHz(), 2))
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(squares)).isCloseTo(2 * 0.6 * 0.452 * 32_000 / 1500, withinPercentage(5));
    }

    @Test
    void heaveAndSpeedShiftEachRayByItsAngle() {
        // The direct ray rises 5 m and the surface's echo falls 11 m.
        Sea calm = Sea.of(10, Range.only(100), 0);
        SeaLink heaving = new SeaLink(calm.withHeaveMps(0.2), 100, 0.8, 0.3, 0, 0, 1);
        double riseMps = 0.2 * new SplittableRandom(5).nextGaussian();
        List<ChannelPath> paths = heaving.paths(PROFILE, 0, new SplittableRandom(5));
        assertThat(paths.get(0).dopplerHz()).isCloseTo(PROFILE.dopplerHz(riseMps * -0.0499), withinPercentage(1));
        assertThat(paths.get(1).dopplerHz()).isCloseTo(PROFILE.dopplerHz(riseMps * 0.1093), withinPercentage(1));
        List<ChannelPath> closing = new SeaLink(calm, 100, 0.8, 0.3, 0, 0, 1).paths(PROFILE, 2, random);
        assertThat(closing.get(0).dopplerHz()).isCloseTo(0, within(1e-9));
        assertThat(closing.get(1).dopplerHz()).isCloseTo(-0.203, within(0.001));
    }

    @Test
    void aLinksDelaysLastAndItsShiftsDoNot() {
        SeaLink link = SeaLink.draw(Scenarios.COAST, 300, random);
        List<ChannelPath> one = link.paths(PROFILE, 0, random);
        List<ChannelPath> next = link.paths(PROFILE, 0, random);
        assertThat(next)
                .usingRecursiveFieldByFieldElementComparatorOnFields("delayS", "power")
                .isEqualTo(one)
                .hasSizeGreaterThan(50);
        assertThat(next).doesNotContainAnyElementsOf(one);
    }

    @Test
    void aWallReturnsTheWholeLinkWithinTheLongestEcho() {
        Sea quay = Scenarios.HARBOUR.withWall(new Sea.Wall(Range.only(0.2), Range.only(6)));
        for (int i = 0; i < 20; i++) {
            List<ChannelPath> paths = paths(quay);
            assertThat(power(paths, s -> true)).isCloseTo(1, within(1e-9));
            assertThat(power(paths, s -> s >= 0.2) / power(paths, s -> s < 0.2)).isCloseTo(0.251, within(0.001));
            assertThat(paths).allMatch(path -> path.delayS() <= quay.longestEchoS());
        }
        assertThat(quay.longestEchoS()).isBetween(0.21, 0.25);
    }

    @Test
    void theTanksTailHasItsLevelAndItsDecay() {
        List<ChannelPath> paths = Stream.generate(() -> new Tank(0.3, 3).paths(random))
                .limit(20)
                .flatMap(List::stream)
                .toList();
        double tail = power(paths, s -> s > 0);
        assertThat(10 * Math.log10(tail / power(paths, s -> s == 0))).isCloseTo(3, within(1e-6));
        assertThat(10 * Math.log10(power(paths, s -> s > 0.05) / tail)).isCloseTo(-10, within(0.3));
        assertThat(10 * Math.log10(power(paths, s -> s > 0.15) / tail)).isCloseTo(-30, within(0.7));
        assertThat(paths).allMatch(path -> path.dopplerHz() == 0 && path.delayS() <= 0.3);
    }

    @Test
    void aRenderedPathIsThePacketWithItsDelayAndShift() {
        Arrival arrival = new Arrival(0, 3, Payload.random(random, 23), 0, 0, 2);
        Transmitter transmitter = new Transmitter(PROFILE, 192_000);
        var sent = transmitter.analytic(3, arrival.payload(), 2);
        sent.rotate(2 * Math.PI * 5 / 192_000, 0);
        int late = 1237;
        float[] heard = new MultipathSum(PROFILE, 192_000)
                .render(
                        arrival,
                        Node.PERFECT,
                        List.of(new ChannelPath(late / 192e3, 0.25, 5)),
                        transmitter.leadSamples() / 192e3,
                        random);
        double re = 0;
        double im = 0;
        double sentEnergy = 0;
        double heardEnergy = 0;
        for (int i = 0; i < sent.length(); i++) {
            re += heard[late + i] * sent.re[i];
            im += heard[late + i] * sent.im[i];
            sentEnergy += sent.re[i] * sent.re[i];
            heardEnergy += heard[late + i] * heard[late + i];
        }
        assertThat(heardEnergy / sentEnergy).isCloseTo(0.25, withinPercentage(0.5));
        assertThat((re * re + im * im) / sentEnergy / heardEnergy).isCloseTo(1, within(2e-4));
    }

    @Test
    void theSonarEquationGivesTheSnr() {
        // So deep that the echoes add under 0.1 dB: 160 − 40 (spreading) − 0.9 (absorption) − 39.5 − 37.8 (6 kBd).
        Sea deep = Sea.of(1000, Range.only(100), 7);
        assertThat(new SeaLink(deep, 100, 0.5, 0.5, 0, 0, 1).snrDb(160, PROFILE))
                .isCloseTo(41.8, within(0.1));
        assertThat(new SeaLink(deep, 100, 0.5, 0.5, 0.1, 1, 1).snrDb(160, PROFILE))
                .isCloseTo(44.8, within(0.1));
        // Shallow water keeps sound in, but less well than a lossless duct, whose gain here would be 18 dB.
        double direct = 160 - 54.0 - 4.6 - 39.5 - 37.8;
        assertThat(Scenarios.COAST.typicalSnrDb(160, 500, PROFILE) - direct).isBetween(2.0, 10.0);
    }
}
