package org.otolith.modem.notch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

class ToneNotchTest {
    private static final int RATE_HZ = Profile.DEFAULT.basebandRateHz();
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1)).withMaxSpeedMps(0);
    private final List<NotchedTone> tones = new ArrayList<>();

    private ComplexArray clean(ComplexArray baseband, int blockSamples) {
        ToneNotch notch = new ToneNotch(Profile.DEFAULT, Kernels.best());
        NotchState state = NotchState.startingAt(1_000_003);
        Baseband clean = new Baseband(0, new ComplexArray(0));
        for (int at = 0; at < baseband.length(); at += blockSamples) {
            int count = Math.min(blockSamples, baseband.length() - at);
            clean.append(notch.accept(state, baseband.slice(at, count), at + count == baseband.length(), tones::add));
            assertThat(at + count - clean.end()).isLessThanOrEqualTo(ToneNotch.maxDelaySamples(Profile.DEFAULT));
            state = state.copy();
        }
        return clean.held();
    }

    private double secondsNear(double hz, double withinHz) {
        return tones.stream()
                .filter(tone -> Math.abs(tone.hz() - hz) < withinHz)
                .mapToDouble(NotchedTone::seconds)
                .sum();
    }

    /** In noise that has an RMS of 1 in the band. */
    private static TestSignal machines() {
        return new TestSignal(4)
                .noise(0, 1)
                .tone(30, 0, 4, t -> 30_011)
                .tone(3, 0, 4, t -> 33_500 + 200 * Math.sin(2 * t))
                .tone(2, 0, 4, t -> 32_000)
                .tone(5, 1, 1.6, t -> 31_000)
                .tone(5, 2.5, 3, t -> 31_000);
    }

    @Test
    void tonesThatAreLoudWanderStartAndStopOrLieOnTheCarrierAreOutFromTheirStartAndNamed() {
        ComplexArray clean = clean(machines().baseband().held(), 1200);
        double noise = new TestSignal(4).noise(0, 1).baseband().held().meanPower(0, 3 * RATE_HZ);
        // A tone's own switching on and off is a click.
        for (double fromS : List.of(0.1, 0.5, 1.05, 1.7, 2.55, 3.5)) {
            assertThat(clean.meanPower((int) (fromS * RATE_HZ), (int) ((fromS + 0.35) * RATE_HZ)) / noise)
                    .as("at %s s", fromS)
                    .isBetween(0.75, 1.1);
        }
        assertThat(secondsNear(30_011, 3)).isCloseTo(4, within(0.15));
        assertThat(secondsNear(32_000, 5)).isCloseTo(4, within(0.2));
        assertThat(secondsNear(33_500, 210)).isCloseTo(4, within(0.15));
        assertThat(secondsNear(31_000, 50)).isCloseTo(1.1, within(0.15));
    }

    @Test
    void theBlocksSizeLeavesNoTrace() {
        ComplexArray baseband = machines().baseband().held();
        assertThat(clean(baseband, 77).re).isEqualTo(clean(baseband, baseband.length()).re);
    }

    @Test
    void packetsDecodeUnderTheMachines() {
        TestSignal signal = machines();
        IntStream.range(0, 12).forEach(i -> signal.packet(1, TestSignal.payload(i), 0.1 + 0.31 * i, 2));
        assertThat(signal.receive(SETTINGS))
                .map(ReceivedPacket::payload)
                .isEqualTo(IntStream.range(0, 12).mapToObj(TestSignal::payload).toList());
    }

    @Test
    void aToneOnTheCarrierThatIsNoLouderThanTheNoiseIsKnownByThePacketsOverIt() {
        TestSignal signal = new TestSignal(4).noise(0, 5).tone(1, 0, 4, t -> 32_000);
        IntStream.range(0, 6).forEach(i -> signal.packet(1, TestSignal.payload(i), 0.3 + 0.6 * i, 1.6));
        clean(signal.baseband().held(), 1200);
        assertThat(secondsNear(32_000, 15)).isGreaterThan(3);
    }

    private void assertUntouched(TestSignal signal) {
        ComplexArray baseband = signal.baseband().held();
        assertThat(clean(baseband, 1200).re).isEqualTo(baseband.re);
        assertThat(tones).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0.10171875, 10", "0.10171875, 100", "0.105, 10", "0.13, 3", "0.13, 100", "0.6, 20"})
    void aTrainOfZerosIsNoMachine(double periodS, double snrDb) {
        TestSignal signal = new TestSignal(5).noise(snrDb, 2);
        for (double atS = 0.1; atS < 4.8; atS += periodS) {
            signal.packet(1, Payload.of(new byte[23]), atS, 1);
        }
        assertUntouched(signal);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 4})
    void aBusyNetworkOfZerosIsNoMachine(double load) {
        RandomGenerator random = new SplittableRandom(3);
        TestSignal signal = new TestSignal(Profile.DEFAULT, 72_000, 20).noise(10, 4);
        for (double atS = 0.1; atS < 19.8; atS += 0.1 * random.nextExponential() / load) {
            signal.packet(random.nextInt(1, 17), Payload.of(new byte[23]), atS, random.nextDouble(0.7, 2));
        }
        assertUntouched(signal);
    }
}
