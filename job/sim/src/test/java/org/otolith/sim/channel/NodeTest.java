package org.otolith.sim.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

class NodeTest {
    private static final Profile PROFILE = Profile.DEFAULT;
    private static final Arrival PACKET = new Arrival(0, 3, Payload.random(new SplittableRandom(1), 23), 0, 0, 0);
    private static final ComplexArray CLEAN = Node.PERFECT.envelope(PROFILE, PACKET);

    private static double db(double ratio) {
        return 10 * Math.log10(ratio);
    }

    private static double energy(ComplexArray signal) {
        return signal.meanPower(0, signal.length()) * signal.length();
    }

    /** What is left of a signal after the best multiple of another, over its energy. */
    private static double errorDb(ComplexArray signal, ComplexArray other) {
        ComplexArray product = signal.slice(0, other.length());
        product.setConjugateProduct(product, other);
        double re = IntStream.range(0, product.length())
                .mapToDouble(i -> product.re[i])
                .sum();
        double im = IntStream.range(0, product.length())
                .mapToDouble(i -> product.im[i])
                .sum();
        return db(Math.abs(1 - (re * re + im * im) / energy(signal) / energy(other)));
    }

    private static ComplexArray saturated(double headroomDb) {
        return new Node(OptionalDouble.of(headroomDb), 0, 0, 0, 0).envelope(PROFILE, PACKET);
    }

    @Test
    void lessHeadroomDistortsMoreAndKeepsTheEnergy() {
        // The far side lobes of the pulse, which the simulator drops, lie at −45 dB.
        assertThat(errorDb(saturated(20), CLEAN)).isLessThan(-40);
        assertThat(errorDb(saturated(3), CLEAN)).isBetween(-28.0, -20.0);
        assertThat(errorDb(saturated(-40), CLEAN)).isBetween(-13.0, -9.0);
        assertThat(energy(saturated(-40)) / energy(CLEAN)).isCloseTo(1, within(1e-4));
    }

    @Test
    void aBridgeIsOffBeforeTheFirstSymbol() {
        ComplexArray sent = saturated(-40);
        assertThat(db(sent.meanPower(0, 12) / sent.meanPower(20, 2420))).isLessThan(-25);
    }

    @Test
    void theLevelSagsFromStartToEnd() {
        ComplexArray sent = new Node(OptionalDouble.empty(), 6, 0, 0, 0).envelope(PROFILE, PACKET);
        // The halves' middles are half a packet apart.
        assertThat(db(sent.meanPower(20, 1220) / sent.meanPower(1220, 2420))).isCloseTo(3, within(0.1));
    }

    @Test
    void theTransducerIsThreeDecibelsDownAtHalfItsBandwidth() {
        ComplexArray sent = new Node(OptionalDouble.empty(), 0, 11, 33_000, 0)
                .envelope(PROFILE, PACKET)
                .slice(0, 4096);
        ComplexArray clean = CLEAN.slice(0, 4096);
        new JTransformsFft(4096).forward(sent);
        new JTransformsFft(4096).forward(clean);
        // A bin is 5.86 Hz, so these lie at 33 kHz and 34.53 kHz.
        double peak = sent.meanPower(166, 176) / clean.meanPower(166, 176);
        double edge = sent.meanPower(427, 437) / clean.meanPower(427, 437);
        assertThat(db(peak / edge)).isCloseTo(3, within(0.1));
    }

    @Test
    void aFastClockSoundsLikeAClosingSender() {
        Transmitter transmitter = new Transmitter(PROFILE, 192_000);
        Node fast = new Node(OptionalDouble.empty(), 0, 0, 0, 20_000);
        ComplexArray sent = new MultipathSum(PROFILE, 192_000).analytic(PACKET, fast, transmitter.leadSamples());
        assertThat(errorDb(sent, transmitter.analytic(3, PACKET.payload(), 30))).isLessThan(-40);
    }

    @Test
    void reverberationHasItsLevelAndKeepsItsDelays() {
        Reverberation tail = new Reverberation(-20, 0.3);
        List<ChannelPath> direct = List.of(new ChannelPath(0, 1, 0));
        List<ChannelPath> paths = tail.addTo(direct, new SplittableRandom(1), new SplittableRandom(2));
        List<ChannelPath> later = tail.addTo(direct, new SplittableRandom(1), new SplittableRandom(3));
        assertThat(paths.stream().mapToDouble(ChannelPath::power).sum()).isCloseTo(1, within(1e-9));
        assertThat(db(1 / paths.get(0).power() - 1)).isCloseTo(-20, within(1e-6));
        assertThat(paths).allMatch(path -> path.delayS() <= 0.15).isNotEqualTo(later);
        assertThat(paths.stream().map(ChannelPath::delayS).toList())
                .isEqualTo(later.stream().map(ChannelPath::delayS).toList());
        ChannelPath one = paths.get(1);
        ChannelPath other = paths.get(2);
        assertThat(db(one.power() / other.power()) / (one.delayS() - other.delayS()))
                .isCloseTo(-200, within(1e-6));
    }
}
