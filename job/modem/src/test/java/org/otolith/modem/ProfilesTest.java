package org.otolith.modem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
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
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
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

/** Whatever the waveform, a train of clean packets gives each of them once, at its time. */
class ProfilesTest {
    private static final List<ConvolutionalCode> CODES = List.of(
            ConvolutionalCode.DEFAULT,
            new ConvolutionalCode(7, List.of(0171, 0133), Termination.ZERO_TAIL),
            new ConvolutionalCode(5, List.of(025, 027, 033, 037), Termination.TAIL_BITING));

    private static Profile profile(
            int carrierHz, int symbolRateHz, int symbols, RootRaisedCosine pulse, ConvolutionalCode code) {
        return new Profile(carrierHz, symbolRateHz, symbols, pulse, code, Crc16.IBM_3740, Map.of());
    }

    private static Profile profile(int carrierHz, int symbolRateHz, int symbols) {
        return profile(carrierHz, symbolRateHz, symbols, RootRaisedCosine.DEFAULT, ConvolutionalCode.DEFAULT);
    }

    private static double logUniform(RandomGenerator random, double low, double high) {
        return Math.exp(random.nextDouble(Math.log(low), Math.log(high)));
    }

    private static void assertEachOnce(
            Profile profile, double gapS, int packets, double snrDb, RandomGenerator random) {
        double periodS =
                profile.packetSeconds() + 2.0 * profile.pulse().halfSpanSymbols() / profile.symbolRateHz() + gapS;
        double firstS = random.nextDouble(20, 500) / profile.symbolRateHz();
        TestSignal signal =
                new TestSignal(profile, profile.minSampleRateHz() + 1, firstS + packets * periodS).noise(snrDb, 1);
        List<Payload> sent = Stream.generate(() -> Payload.random(random, profile.payloadBytes()))
                .limit(packets)
                .toList();
        IntStream.range(0, packets).forEach(i -> signal.packet(1, sent.get(i), firstS + i * periodS, 1));
        // Four Doppler bins, whatever that is as a speed.
        double speedMps = Math.min(2, profile.speedMps(2 / profile.packetSeconds()));

        List<ReceivedPacket> received = signal.receive(
                ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1)).withMaxSpeedMps(speedMps));
        assertThat(received)
                .as("%s with gaps of %s s at %s dB", profile, gapS, snrDb)
                .map(ReceivedPacket::payload)
                .isEqualTo(sent);
        for (int i = 0; i < packets; i++) {
            assertThat(received.get(i).measurements().offsetS())
                    .isCloseTo(firstS + i * periodS, within(0.5 / profile.symbolRateHz()));
        }
    }

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("otolith.profileDraws", 40));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void drawnLengthsRatesCarriersAndGaps(int seed) {
        RandomGenerator random = new SplittableRandom(seed);
        ConvolutionalCode code = CODES.get(random.nextInt(CODES.size()));
        int symbols = code.outputs() * (int) logUniform(random, 32 + code.tailBits(), 4096.0 / code.outputs());
        int symbolRateHz = (int) logUniform(random, 100, 100_000);
        RootRaisedCosine pulse = new RootRaisedCosine(random.nextDouble(0.05, 0.5), random.nextInt(2, 17));
        Profile profile = profile((int) (symbolRateHz * random.nextDouble(1, 8)), symbolRateHz, symbols, pulse, code);
        double gapS = random.nextInt(4) == 0 ? 0 : profile.packetSeconds() * logUniform(random, 0.01, 3);
        assertEachOnce(profile, gapS, 8, random.nextBoolean() ? 15 : 90, random);
    }

    @ParameterizedTest
    @CsvSource({"684, 0.03", "1368, 0.5", "4095, 0", "96, 0"})
    void lengthsWhoseTransformHasMuchOrLittleRoom(int symbols, double gapS) {
        assertEachOnce(profile(32_000, 6000, symbols), gapS, 20, 90, new SplittableRandom(symbols));
    }

    @Test
    void allUsersNeedNoReplicasAndSoMayHaveLongPackets() {
        Profile profile = profile(32_000, 6000, 2400);
        ReceiverSettings all =
                ReceiverSettings.of(ReceiverKind.JOINT).withProfile(profile).withUsers(ReceiverSettings.ALL_USERS);
        assertThat(all.usersWithReplicas()).isEmpty();
        assertThatNoException().isThrownBy(() -> new Receiver(all));
        assertThatThrownBy(() -> new Receiver(ReceiverSettings.of(ReceiverKind.PAPER)
                        .withProfile(profile)
                        .withUsers(ReceiverSettings.ALL_USERS)))
                .hasMessageContaining("each of 1022 users");
    }

    @Test
    void whatCannotWorkIsRefusedWithTheCause() {
        ReceiverSettings settings = ReceiverSettings.of(ReceiverKind.JOINT);
        assertThatThrownBy(() -> new Receiver(settings.withProfile(profile(300_000, 500, 600))))
                .hasMessageContainingAll("shifts by 400 Hz", "max-speed under 1.250");
        assertThatThrownBy(() -> new Receiver(settings.withProfile(profile(30_000, 100, 4095))))
                .hasMessageContainingAll("Doppler shifts", "lower max-speed or users");
        assertThatThrownBy(() -> profile(
                        32_000,
                        6000,
                        600,
                        RootRaisedCosine.DEFAULT,
                        new ConvolutionalCode(4, List.of(011, 017), Termination.TAIL_BITING)))
                .hasMessageContaining("generators share a factor");
    }
}
