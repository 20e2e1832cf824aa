package org.otolith.modem.joint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.PassListener;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

class EchoesTest {
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2)).withMaxSpeedMps(0.5);
    private static final Payload PAYLOAD = TestSignal.payload(1);

    private static ReceiverSettings upTo(int millis) {
        return SETTINGS.withMaxEcho(Duration.ofMillis(millis));
    }

    private static List<Long> millis(List<ReceivedPacket> packets) {
        return packets.stream()
                .map(packet -> Math.round(1000 * packet.measurements().offsetS()))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "0.046, 0, 0.6",
        "0.06, 0, 0.6",
        "0.09, 0, 0.6",
        "0.08, 0, 1.5",
        "0.3, 400, 0.6",
        "0.3, 400, 1.5",
        "1.9, 2000, 0.6"
    })
    void aPacketAndItsEchoAreDeliveredOnceAtTheFirstArrival(double lagS, int maxMillis, double echo) {
        TestSignal signal =
                new TestSignal(3).noise(15, 1).packet(1, PAYLOAD, 0.5, 1).packet(1, PAYLOAD, 0.5 + lagS, echo);
        assertThat(millis(signal.receive(maxMillis == 0 ? SETTINGS : upTo(maxMillis))))
                .containsExactly(500L);
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void aNodeThatRepeatsItselfBeyondTheLimitIsHeardEachTime(ReceiverKind kind) {
        TestSignal signal = new TestSignal(3).noise(15, 2);
        IntStream.range(0, 5).forEach(i -> signal.packet(1, PAYLOAD, 0.5 + 0.4 * i, 1));
        ReceiverSettings settings = ReceiverSettings.of(kind).withUsers(List.of(1));
        assertThat(millis(signal.receive(settings))).containsExactly(500L, 900L, 1300L, 1700L, 2100L);
        assertThat(millis(signal.receive(settings.withMaxEcho(Duration.ofMillis(500)))))
                .containsExactly(500L, 1300L, 2100L);
    }

    @ParameterizedTest
    @CsvSource({"0.07, 0", "0.3, 400"})
    void twoArrivalsDecodeTogetherWhatNeitherCanAlone(double lagS, int maxMillis) {
        TestSignal alone = new TestSignal(10.5).noise(-1.5, 3);
        TestSignal both = new TestSignal(10.5).noise(-1.5, 3);
        for (int i = 0; i < 10; i++) {
            alone.packet(1, TestSignal.payload(i), 0.3 + i, 1);
            both.packet(1, TestSignal.payload(i), 0.3 + i, 1).packet(1, TestSignal.payload(i), 0.3 + i + lagS, 1);
        }
        ReceiverSettings settings = maxMillis == 0 ? SETTINGS : upTo(maxMillis);
        assertThat(alone.receive(settings)).hasSizeLessThan(7);
        assertThat(millis(both.receive(settings)))
                .isEqualTo(LongStream.range(0, 10).mapToObj(i -> 300 + 1000 * i).toList());
    }

    @ParameterizedTest
    @CsvSource({"0.06, 0", "0.25, 400"})
    void anEchoIsCancelledFromAFainterPacket(double lagS, int maxMillis) {
        TestSignal signal = new TestSignal(1.2)
                .noise(30, 5)
                .packet(1, PAYLOAD, 0.3, 1)
                .packet(1, PAYLOAD, 0.3 + lagS, 0.7)
                .packet(2, TestSignal.payload(2), 0.3 + lagS, 0.1);
        assertThat(signal.receive(maxMillis == 0 ? SETTINGS : upTo(maxMillis)))
                .map(ReceivedPacket::payload)
                .containsExactly(PAYLOAD, TestSignal.payload(2));
    }

    /** The tail is 3 dB over the direct path, and has no path that the search could find. */
    @ParameterizedTest
    @CsvSource({"0.022, 0, 0.09, 0.17", "0.05, 400, 0.16, 0.12"})
    void soIsADenseTail(double decayS, int maxMillis, double faintAfterS, double faintRms) {
        RandomGenerator random = new SplittableRandom(4);
        TestSignal signal =
                new TestSignal(Profile.DEFAULT, 96_000, 1.2).noise(30, 5).packet(1, PAYLOAD, 0.3, 1);
        for (int path = 0; path < 300; path++) {
            signal.packet(1, PAYLOAD, 0.3 + decayS * (random.nextExponential() % 4.5), Math.sqrt(2.0 / 300));
        }
        signal.packet(2, TestSignal.payload(2), 0.3 + faintAfterS, faintRms);
        assertThat(signal.receive(maxMillis == 0 ? SETTINGS : upTo(maxMillis)))
                .map(ReceivedPacket::payload)
                .containsExactly(PAYLOAD, TestSignal.payload(2));
    }

    @Test
    void aTailThatIsEvenFor110MillisecondsIsCancelledToTheNoise() {
        RandomGenerator random = new SplittableRandom(4);
        TestSignal signal = new TestSignal(1).noise(30, 5).packet(1, PAYLOAD, 0.3, 1);
        IntStream.range(0, 400)
                .forEach(path -> signal.packet(1, PAYLOAD, 0.3 + random.nextDouble(0.11), Math.sqrt(0.5 / 400)));
        Baseband residual = new Baseband(0, new ComplexArray(0));
        Receiver.SampleStream stream = new Receiver(SETTINGS)
                .listen(192_000, PassListener.ofResidual(chunk -> residual.append(chunk.samples())));
        stream.accept(signal.samples());
        stream.finish();
        // One span's taps alone leave 20 dB over it.
        assertThat(residual.held().meanPower(3600, 6000))
                .isLessThan(10 * residual.held().meanPower(0, 3000));
    }

    @Test
    void anArrivalBeyondTheLimitThatCannotDecodeAloneBorrowsNoPayloadFromANearerEcho() {
        TestSignal signal = new TestSignal(6).noise(12, 7);
        for (int i = 0; i < 10; i++) {
            Payload payload = TestSignal.payload(i);
            signal.packet(1, payload, 0.3 + i / 2.0, 1)
                    .packet(1, payload, 0.38 + i / 2.0, 0.5)
                    .packet(1, payload, 0.45 + i / 2.0, 0.15);
        }
        assertThat(signal.receive(SETTINGS)).hasSize(10);
    }

    @Test
    void packetsThatDifferOnlyInACounterAreNoEchoes() {
        List<Payload> sent = IntStream.range(0, 12)
                .mapToObj(i -> Payload.ofHex("%02x".formatted(i) + PAYLOAD.hex().substring(2)))
                .toList();
        TestSignal signal = new TestSignal(3).noise(3, 6);
        IntStream.range(0, sent.size()).forEach(i -> signal.packet(1, sent.get(i), 0.3 + 0.17 * i, i % 3 == 0 ? 3 : 1));
        assertThat(signal.receive(upTo(600))).map(ReceivedPacket::payload).isEqualTo(sent);
    }

    /** Each packet starts within the taps of the last one's echo, or just after them. */
    @ParameterizedTest
    @CsvSource({"0.102, 20, false", "0.105, 6, false", "0.125, 20, true", "0.125, 5, true"})
    void aTrainWithEchoesGivesEachPacketOnce(double periodS, double snrDb, boolean counters) {
        List<Payload> sent = IntStream.range(0, 30)
                .mapToObj(i -> !counters
                        ? TestSignal.payload(i)
                        : Payload.ofHex("%02x".formatted(i) + PAYLOAD.hex().substring(2)))
                .toList();
        TestSignal signal = new TestSignal(4.5).noise(snrDb, 8);
        for (int i = 0; i < sent.size(); i++) {
            double rms = i % 2 == 0 ? 2.5 : 1;
            signal.packet(1, sent.get(i), 0.3 + periodS * i, rms)
                    .packet(1, sent.get(i), 0.362 + periodS * i, 0.6 * rms);
        }
        List<ReceivedPacket> received = signal.receive(SETTINGS);
        assertThat(received).map(ReceivedPacket::payload).isEqualTo(sent);
    }

    @Test
    void onePayloadSentBackToBackByAClosingSenderIsHeardEachTime() {
        TestSignal signal = new TestSignal(1.5).noise(15, 9);
        IntStream.range(0, 8).forEach(i -> signal.packet(1, PAYLOAD, 0.3 + 0.1 * i / (1 + 0.5 / 1500), 1, 0.5));
        assertThat(signal.receive(SETTINGS)).hasSize(8);
    }

    @Test
    void theLimitIsTwoSeconds() {
        assertThatThrownBy(() -> upTo(2001)).hasMessage("max-echo is 2.001; set it between 0 and 2.");
    }
}
