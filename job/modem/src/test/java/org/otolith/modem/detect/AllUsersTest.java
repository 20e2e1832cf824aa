package org.otolith.modem.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserTables;

/** The search for all users at once, as a receiver and as the detector of unlisted users. */
class AllUsersTest {
    private static final ReceiverSettings DEFAULT = ReceiverSettings.of(ReceiverKind.JOINT);
    private static final ReceiverSettings ALL = DEFAULT.withUsers(ReceiverSettings.ALL_USERS);

    private static Profile profile(int symbols, Map<Integer, UserTables> tables) {
        Profile usual = Profile.DEFAULT;
        return new Profile(
                usual.carrierHz(), usual.symbolRateHz(), symbols, usual.pulse(), usual.code(), usual.crc(), tables);
    }

    @Test
    void everyPilotIsAWalshFunctionTimesTheCommonChips() {
        for (int user : ReceiverSettings.ALL_USERS) {
            int mask = GoldPilot.mask(user);
            assertThat(IntStream.range(0, 40)
                            .map(n -> GoldPilot.commonBit(n) ^ Integer.bitCount(GoldPilot.state(n) & mask) & 1)
                            .boxed()
                            .toList())
                    .isEqualTo(GoldPilot.chips(user, 40));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 0", "511, 847, 1.3", "1022, 333, -1.7", "77, 31, 8.8", "78, 846, -9.5"})
    void itFindsWhatTheUsersOwnReplicaFinds(int user, int sample, double speedMps) {
        Baseband baseband = new TestSignal(1)
                .packet(user, TestSignal.payload(1), (6000 + sample) / 12_000.0, 1, speedMps)
                .noise(3, user)
                .baseband();
        ReceiverSettings all = ALL.withMaxSpeedMps(10);

        List<Candidate> both = List.of(all, all.withUsers(List.of(user))).stream()
                .map(settings ->
                        new WeightedDetector(settings, Kernels.best()).detectFrom(baseband, 6000, 0, new BitSet()))
                .map(found -> Collections.max(found, Comparator.comparingDouble(Candidate::strength)))
                .toList();

        assertThat(both.get(0).user()).isEqualTo(user);
        assertThat(both.get(0).sample()).isCloseTo(6000 + sample, within(1L));
        assertThat(both.get(0).dopplerHz()).isCloseTo((float) Profile.DEFAULT.dopplerHz(speedMps), within(2f));
        assertThat(both.get(0).strength()).isCloseTo(both.get(1).strength(), withinPercentage(15));
    }

    @ParameterizedTest
    @CsvSource({"600, 1", "600, 1e-9", "600, 1e9", "240, 1", "1500, 1"})
    void sendersThatComeOnceAndCollideAreAllDecoded(int symbols, double level) {
        Profile profile = profile(symbols, Map.of());
        SplittableRandom random = new SplittableRandom(symbols);
        List<Integer> users = random.ints(1, 1023).distinct().limit(12).boxed().toList();
        TestSignal signal = new TestSignal(profile, 96_000, 1.5 + 16 * profile.packetSeconds());
        for (int i = 0; i < users.size(); i++) {
            double atS = 1 + (i / 2 * 2.5 + i % 2 * random.nextDouble(0.1, 0.9)) * profile.packetSeconds();
            Payload payload = Payload.random(random, profile.payloadBytes());
            signal.packet(users.get(i), payload, atS, level * random.nextDouble(1, 3), random.nextDouble(-2, 2));
        }

        assertThat(signal.noise(8 - 20 * Math.log10(level), 1).receive(ALL))
                .extracting(ReceivedPacket::user)
                .isEqualTo(users);
    }

    @Test
    void aUserThatHasBeenHeardIsFoundFainter() {
        TestSignal signal = new TestSignal(13);
        IntStream.range(1, 60).forEach(i -> signal.packet(700, TestSignal.payload(i), 0.2 * i, 1));
        Baseband baseband = signal.noise(-12, 1).baseband();
        WeightedDetector detector = new WeightedDetector(ALL.withMaxSpeedMps(0), Kernels.best());
        BitSet heard = new BitSet();
        LongSupplier found = () -> IntStream.range(1, 60)
                .filter(i -> detector.detectFrom(baseband, 2400L * i - 50, 0, heard).stream()
                        .anyMatch(hit -> hit.user() == 700))
                .count();

        long unheard = found.getAsLong();
        heard.set(700);

        assertThat(found.getAsLong()).isGreaterThan(unheard + 6);
    }

    @Test
    void aUserWithTablesOfItsOwnIsFoundBesideTheRest() {
        UserTables gold = Profile.DEFAULT.tablesOf(5);
        List<Integer> pilot = new SplittableRandom(1).ints(600, 0, 2).boxed().toList();
        TestSignal signal = new TestSignal(
                        profile(600, Map.of(5, new UserTables(pilot, gold.interleaver()))), 96_000, 1)
                .packet(5, TestSignal.payload(1), 0.4, 1)
                .packet(900, TestSignal.payload(2), 0.45, 1);

        assertThat(signal.noise(10, 1).receive(ALL))
                .extracting(ReceivedPacket::user)
                .containsExactly(5, 900);
    }

    @ParameterizedTest
    @CsvSource({"0, 0.3", "0.01, 0.3", "-0.01, 0.2", "0.03, 4", "0.06, 0.15", "-0.06, 0.05", "0.09, 0.05", "-0.09, 0.05"
    })
    void aUsersFirstPacketIsFoundUnderOneOfAUserHeardBefore(double laterS, double rms) {
        TestSignal signal = new TestSignal(2.5)
                .packet(1, TestSignal.payload(1), 0.5, 1)
                .packet(1, TestSignal.payload(2), 2, 1)
                .packet(9, TestSignal.payload(3), 2 + laterS, rms);

        assertThat(signal.noise(35, 1).receive(DEFAULT))
                .extracting(ReceivedPacket::user)
                .containsExactlyInAnyOrder(1, 1, 9);
    }

    @Test
    void firstPacketsThatOverlapNothingAreFoundInTheFirstPass() {
        TestSignal signal = new TestSignal(3.2).packet(1, TestSignal.payload(0), 0.5, 1);
        for (int i = 0; i < 21; i++) {
            signal.packet(i % 2 == 0 ? 1 : 2 + i / 2, TestSignal.payload(1 + i), 0.8 + 0.103 * i, 1);
        }
        assertThat(signal.noise(20, 1).receive(DEFAULT)).hasSize(22).noneMatch(ReceivedPacket::rescued);
    }

    @ParameterizedTest
    @CsvSource({"850, true", "1100, true", "1200, false"})
    void aPacketShowsAheadOfItsHop(int sample, boolean shows) {
        Baseband baseband = new TestSignal(1)
                .packet(3, TestSignal.payload(1), (6000 + sample) / 12_000.0, 1)
                .noise(10, 1)
                .baseband();
        ReplicaSearch search = new ReplicaSearch(DEFAULT, Kernels.best());
        ReplicaSearch.Window window = search.open(baseband.slice(6000, 2048), 6000, WorkMeter.Counter.NONE);
        assertThat(window.peekAhead(0).stream().anyMatch(hit -> hit.sample() == 6000 + sample))
                .isEqualTo(shows);
    }

    @ParameterizedTest
    @CsvSource({"0.1, 0", "0.22, 0", "0.45, 0", "-0.7, 0", "1.9, 0", "1.3, 0.01", "-2, -0.03"})
    void aSenderThatStartsToMoveIsFoundAloneOrUnderAnother(double speedMps, double otherLaterS) {
        TestSignal signal = new TestSignal(2.5)
                .packet(1, TestSignal.payload(1), 0.5, 1)
                .packet(2, TestSignal.payload(2), 1, 1)
                .packet(1, TestSignal.payload(3), 2, 1, speedMps)
                .packet(2, TestSignal.payload(4), otherLaterS == 0 ? 1.5 : 2 + otherLaterS, 3);

        assertThat(signal.noise(10, 1).receive(DEFAULT))
                .hasSize(4)
                .filteredOn(packet -> packet.payload().equals(TestSignal.payload(3)))
                .singleElement()
                .satisfies(packet ->
                        assertThat(packet.measurements().speedMps()).isCloseTo((float) speedMps, within(0.03f)));
    }

    @ParameterizedTest
    @CsvSource({"16, 0", "16, 1.5", "100, 0", "100, 1.5"})
    void aSenderThatWasNeverHeardIsFoundFarUnderAnotherAtAKnownSpeed(int users, double speedMps) {
        TestSignal signal = new TestSignal(2)
                .packet(1, TestSignal.payload(1), 0.5, 1, -speedMps)
                .packet(2, TestSignal.payload(2), 1.5, 30)
                .packet(3, TestSignal.payload(3), 1.52, 1, speedMps);

        assertThat(signal.noise(10, 1)
                        .receive(DEFAULT.withUsers(
                                IntStream.rangeClosed(1, users).boxed().toList())))
                .extracting(ReceivedPacket::user)
                .containsExactly(1, 2, 3);
    }

    @Test
    void aTrainAtOneLevelIsNotTakenForTheNoise() {
        TestSignal signal = new TestSignal(4.4);
        IntStream.range(0, 40).forEach(i -> signal.packet(100 + i, TestSignal.payload(i), 0.01 + 0.1 * i, 1));

        assertThat(signal.noise(10, 1).receive(ALL).size()).isEqualTo(40);
    }

    @Test
    void strongUnlistedUsersAreNamedAndNothingElseIs() {
        TestSignal signal = new TestSignal(12).tone(3, 11, 11.2, atS -> 31_000 + 2000 * (atS - 11));
        for (int i = 0; i < 20; i++) {
            signal.packet(i % 2 == 0 ? 1 + i / 2 : 700 + i, TestSignal.payload(i), 0.6 + 0.517 * i, 1 + i, 1);
        }
        Baseband baseband = signal.noise(5, 1).baseband();
        WeightedDetector detector = new WeightedDetector(DEFAULT, Kernels.best());
        DetectorMemory memory = new DetectorMemory();

        List<Candidate> unlisted = new ArrayList<>();
        for (int window = 0; window < baseband.end() / detector.hopSamples(); window++) {
            detector.detectAlsoUnlisted(baseband, window, memory, ExplainedPower.NONE, unlisted::add);
        }

        assertThat(unlisted)
                .extracting(Candidate::user)
                .containsExactly(701, 703, 705, 707, 709, 711, 713, 715, 717, 719);
    }
}
