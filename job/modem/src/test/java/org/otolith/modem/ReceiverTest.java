package org.otolith.modem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.kernel.PlainKernels;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.ConvolutionalCode;
import org.otolith.modem.waveform.Crc16;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.RootRaisedCosine;
import org.otolith.modem.waveform.Termination;
import org.otolith.modem.waveform.UserInterleaver;
import org.otolith.modem.waveform.UserTables;

class ReceiverTest {
    private static ReceiverSettings settings(ReceiverKind kind) {
        return ReceiverSettings.of(kind).withUsers(List.of(1, 2, 3, 4));
    }

    private static TestSignal busy(long seed) {
        TestSignal signal = new TestSignal(3).noise(12, seed);
        RandomGenerator random = new SplittableRandom(seed);
        for (int i = 0; i < 24; i++) {
            signal.packet(
                    1 + i % 4,
                    TestSignal.payload(i),
                    0.02 + 0.11 * i + random.nextDouble(0.1),
                    random.nextDouble(0.7, 2),
                    random.nextDouble(-2, 2));
        }
        return signal;
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void aLonePacketIsMeasured(ReceiverKind kind) {
        List<ReceivedPacket> packets = new TestSignal(1)
                .packet(3, TestSignal.payload(1), 0.41234375, 0.1, 1.2)
                .noise(30, 1)
                .receive(settings(kind));
        assertThat(packets).singleElement().satisfies(packet -> {
            assertThat(packet.user()).isEqualTo(3);
            assertThat(packet.payload()).isEqualTo(TestSignal.payload(1));
            assertThat(packet.rescued()).isFalse();
            assertThat(packet.measurements().offsetS()).isCloseTo(0.41234375, within(2e-5));
            assertThat(packet.measurements().speedMps()).isCloseTo(1.2f, within(0.05f));
            assertThat(packet.measurements().levelDbfs()).isCloseTo(-20, within(0.5f));
            assertThat(packet.measurements().snrDb()).isCloseTo(10, within(1f));
            assertThat(packet.measurements().delaySpreadS()).isLessThan(2e-4f);
        });
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void aToneOverAPilotIsNoPacketThoughTheCrcPassesZeros(ReceiverKind kind) {
        Profile usual = Profile.DEFAULT;
        Profile profile = new Profile(32_000, 6_000, 600, usual.pulse(), usual.code(), new Crc16(0x1021, 0), Map.of());
        TestSignal signal = new TestSignal(profile, 192_000, 8).noise(15, 1);
        List<Payload> sent =
                IntStream.range(0, 32).mapToObj(TestSignal::payload).toList();
        for (int i = 0; i < sent.size(); i++) {
            signal.packet(1, sent.get(i), 0.1 + 0.24 * i, 1);
        }
        float[] samples = signal.samples();
        for (int i = 0; i < samples.length / 2; i++) {
            samples[i] += (float) (2 * Math.cos(2 * Math.PI * 32_000.3 * i / 192_000));
        }
        assertThat(signal.receive(settings(kind)))
                .map(ReceivedPacket::payload)
                .isSubsetOf(sent)
                .containsAll(sent.subList(18, 32));
        assertThatThrownBy(() -> signal.packet(1, Payload.of(new byte[23]), 1, 1))
                .hasMessageContaining("bare tone");
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void packetsAtTheVeryEndsAreReceived(ReceiverKind kind) {
        TestSignal signal =
                new TestSignal(0.6).packet(1, TestSignal.payload(1), 0.001, 1).packet(2, TestSignal.payload(2), 0.5, 1);
        assertThat(signal.receive(settings(kind))).map(ReceivedPacket::user).containsExactly(1, 2);
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void payloadsOfOneRepeatedByteDecodeEachTimeTheyAreSent(ReceiverKind kind) {
        List<Payload> sent = Stream.of("00", "00", "ff", "20")
                .map(hex -> Payload.ofHex(hex.repeat(23)))
                .toList();
        TestSignal signal = new TestSignal(2.2).noise(10, 1);
        IntStream.range(0, 4).forEach(i -> signal.packet(2, sent.get(i), 0.2 + 0.5 * i, 1));
        List<ReceivedPacket> packets = signal.receive(settings(kind));
        assertThat(packets).map(ReceivedPacket::payload).isEqualTo(sent);
        assertThat(packets).map(ReceivedPacket::detectedSample).doesNotHaveDuplicates();
    }

    @Test
    void aTrainOfPacketsWithNoGapAndOneLevelIsReceivedWhole() {
        TestSignal signal = new TestSignal(2.5).noise(8, 1);
        IntStream.range(0, 20).forEach(i -> signal.packet(1 + i / 10, TestSignal.payload(i), 0.3 + 0.1 * i, 1));
        assertThat(signal.receive(settings(ReceiverKind.JOINT))).hasSize(20);
    }

    @Test
    void aPacketThatOnlyTheSearchAfterCancellationFinds() {
        TestSignal signal = new TestSignal(1)
                .packet(1, TestSignal.payload(1), 0.3, 3)
                .packet(1, TestSignal.payload(2), 0.5, 1)
                .packet(1, TestSignal.payload(3), 0.7, 3)
                .noise(15, 1);
        ReceiverSettings settings = settings(ReceiverKind.PAPER);
        assertThat(signal.receive(settings.withIterations(new Iterations(9, 3, 1))))
                .hasSize(2);
        assertThat(signal.receive(settings))
                .map(packet -> List.of(packet.pass(), packet.rescued()))
                .containsExactly(List.of(1, false), List.of(2, true), List.of(1, false));
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void blockSizesDoNotChangeABit(ReceiverKind kind) {
        Receiver receiver = new Receiver(settings(kind));
        TestSignal signal = busy(1);
        List<ReceivedPacket> whole = signal.receive(receiver, () -> 1_000_000);
        assertThat(whole)
                .hasSizeGreaterThan(20)
                .anyMatch(packet -> !packet.overlappingUsers().isEmpty());
        RandomGenerator random = new SplittableRandom(1);
        for (int maxBlock : new int[] {100, 5000, 200_000}) {
            assertThat(signal.receive(receiver, () -> random.nextInt(maxBlock))).isEqualTo(whole);
        }
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void plainKernelsAndAnyLevelGiveTheSamePayloads(ReceiverKind kind) {
        TestSignal signal = busy(2);
        List<Payload> expected = signal.receive(settings(kind)).stream()
                .map(ReceivedPacket::payload)
                .toList();
        assertThat(signal.receive(new Receiver(settings(kind), new PlainKernels("a test")), () -> 9600))
                .map(ReceivedPacket::payload)
                .isEqualTo(expected);
        for (float gain : new float[] {0x1p-22f, 0x1p46f}) {
            IntStream.range(0, signal.samples().length).forEach(i -> signal.samples()[i] *= gain);
            assertThat(signal.receive(settings(kind)))
                    .map(ReceivedPacket::payload)
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void anotherProfileWorksThroughout(ReceiverKind kind) {
        UserTables tables = new UserTables(
                new SplittableRandom(1).ints(340, 0, 2).boxed().toList(), UserInterleaver.order(99, 340));
        ConvolutionalCode code = new ConvolutionalCode(7, List.of(0171, 0133), Termination.ZERO_TAIL);
        Profile profile = new Profile(
                12_500, 2500, 340, new RootRaisedCosine(0.35, 4), code, new Crc16(0x8005, 0), Map.of(2, tables));
        Payload first = Payload.random(new SplittableRandom(1), profile.payloadBytes());
        Payload second = Payload.random(new SplittableRandom(2), profile.payloadBytes());
        TestSignal signal = new TestSignal(profile, 44_100, 1.5)
                .packet(1, first, 0.5, 2.5, 1)
                .packet(2, second, 0.53, 1, -1)
                .noise(14, 1);
        assertThat(signal.receive(settings(kind))).map(ReceivedPacket::payload).containsExactly(first, second);
    }

    @ParameterizedTest
    @EnumSource(ReceiverKind.class)
    void silenceAndOtherUsersGiveNothing(ReceiverKind kind) {
        assertThat(new TestSignal(0).receive(settings(kind))).isEmpty();
        assertThat(new TestSignal(1).receive(settings(kind))).isEmpty();
        assertThat(busy(3).receive(settings(kind).withUsers(List.of(5, 6)))).isEmpty();
    }
}
