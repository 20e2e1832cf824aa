package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Medium;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Tank;
import org.otolith.sim.channel.Water;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.score.Score;

/** Whole scenes in the open waters, with levels from the sonar equation, and with other waveforms. */
class PlanningTest {
    private static final Scenario COAST = Scenarios.BY_NAME.get("coast");

    private static Profile profile(int carrierHz, int symbolRateHz, int symbols) {
        Profile usual = Profile.DEFAULT;
        return new Profile(carrierHz, symbolRateHz, symbols, usual.pulse(), usual.code(), usual.crc(), Map.of());
    }

    private static float[] withoutHiss(Scene scene) {
        return scene.signal(0, () -> 0).read(Integer.MAX_VALUE);
    }

    private static double energy(float[] samples) {
        return IntStream.range(0, samples.length)
                .mapToDouble(i -> (double) samples[i] * samples[i])
                .sum();
    }

    /** How far the packets' energy over the hiss's density, both read from samples, lies over the truth's. */
    private static double excessDb(Scene scene) {
        float[] hiss = scene.signal(0, () -> 1).read(1);
        double density = 2.0 * hiss[0] * hiss[0];
        double claimed = scene.truth().stream()
                .mapToDouble(arrival -> Math.pow(10, arrival.snrDb() / 10))
                .sum();
        return 10 * Math.log10(energy(withoutHiss(scene)) / scene.profile().symbols() / density / claimed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"coast", "vehicles", "quay", "tank"})
    void packetsArriveWithTheSnrOfTheTruth(String name) {
        Scenario scenario = Scenarios.BY_NAME.get(name).withLoad(2).withSnrDb(Range.only(10));
        assertThat(excessDb(new Scene(scenario, 5, 1))).isCloseTo(0, within(0.4));
    }

    @Test
    void aLoudSourceLowersTheGainAndKeepsItsSnr() {
        Scenario loud = COAST.withWater(Scenarios.COAST.withRangeM(Range.only(100)))
                .withSourceLevelDb(180)
                .withNoise(Noise.WHITE.withLevelDb(3));
        Scene scene = new Scene(loud, 5, 1);
        double expectedDb = Scenarios.COAST.typicalSnrDb(180, 100, Profile.DEFAULT) - 3;
        assertThat(expectedDb).isGreaterThan(55);
        assertThat(scene.truth()).allMatch(arrival -> Math.abs(arrival.snrDb() - expectedDb) < 1.5);
        assertThat(excessDb(scene)).isCloseTo(0, within(0.5));
        float[] samples = scene.signal(0).read(Integer.MAX_VALUE);
        assertThat(IntStream.range(0, samples.length)
                        .mapToDouble(i -> Math.abs(samples[i]))
                        .max()
                        .orElseThrow())
                .isBetween(0.2, 1.0);
        scene.require16Bits();
        assertThatThrownBy(new Scene(loud.withSourceLevelDb(210), 5, 1)::require16Bits)
                .hasMessageContaining("16-bit samples cannot hold");
    }

    @ParameterizedTest
    @CsvSource({"12000, 3000, 600", "3000, 3000, 300", "20000, 200, 120", "300000, 50000, 3000"})
    void anyWaveformIsSimulatedAtItsSnrAndDecodes(int carrierHz, int symbolRateHz, int symbols) {
        Profile profile = profile(carrierHz, symbolRateHz, symbols);
        for (Medium water : List.of(Water.ONE_PATH, new Tank(0.01, -30))) {
            Scenario scenario = Scenario.randomAccess(1, 0.4).withWater(water).withMaxSpeedMps(1);
            Scene scene = new Scene(scenario, 1 + 6 * profile.packetSeconds(), 1, profile);
            assertThat(excessDb(scene)).isCloseTo(0, within(0.3));
            Score score = Trials.score(
                    scene, new Receiver(scenario.listener(ReceiverKind.JOINT).withProfile(profile)));
            assertThat(score.sent()).isPositive();
            assertThat(score).isEqualTo(new Score(score.sent(), 0, 0, 0));
        }
    }

    @Test
    void longPacketsStretchThePapersSchedule() {
        Profile slow = profile(12_000, 600, 600);
        List<Arrival> sent = new Scene(Scenarios.BY_NAME.get("mix"), 400, 1, slow)
                .truth().stream().filter(arrival -> arrival.user() == 1).toList();
        assertThat(sent).hasSizeGreaterThan(20);
        assertThat(IntStream.range(1, sent.size()))
                .allMatch(i -> sent.get(i).offsetS() - sent.get(i - 1).offsetS() > 1.6);
    }

    @Test
    void nodesReportAtTheirInterval() {
        Scenario scenario = COAST.withUsers(40).withTraffic(new Traffic.Reports(60));
        List<Arrival> truth = new Scene(scenario, 3600, 1).truth();
        assertThat(truth.size()).isCloseTo(2400, withinPercentage(1));
        List<Arrival> one = truth.stream().filter(a -> a.user() == 7).toList();
        assertThat(IntStream.range(1, one.size()))
                .allMatch(i -> Math.abs(one.get(i).offsetS() - one.get(i - 1).offsetS() - 60) <= 6);
        assertThatThrownBy(() -> new Scene(scenario.withTraffic(new Traffic.Reports(0.3)), 10, 1))
                .hasMessageContaining("0.4 s or more");
    }

    @ParameterizedTest
    @ValueSource(strings = {"coast", "tank", "load-50"})
    void aMoveChangesTheLinksFromThenOn(String name) {
        Scenario still = Scenarios.BY_NAME.get(name).withLoad(0.5).withUsers(1).withSnrDb(Range.only(10));
        Scene moved = new Scene(still.withMoves(new Moves.At(List.of(1.5))), 3, 1);
        assertThat(moved.truth()).isEqualTo(new Scene(still, 3, 1).truth());
        double firstMovedS = moved.truth().stream()
                .mapToDouble(Arrival::offsetS)
                .filter(offsetS -> offsetS > 1.5)
                .min()
                .orElseThrow();
        assertThat(Arrays.mismatch(withoutHiss(moved), withoutHiss(new Scene(still, 3, 1))) / 192e3)
                .isCloseTo(firstMovedS, within(0.006));
    }

    @Test
    void vehiclesHaveANewLinkForEveryPacket() {
        List<Arrival> truth = new Scene(Scenarios.BY_NAME.get("vehicles"), 20, 1).truth();
        assertThat(truth).map(Arrival::snrDb).doesNotHaveDuplicates();
        assertThat(new Scene(COAST, 20, 1).truth().stream().map(Arrival::snrDb).distinct())
                .hasSize(16);
    }

    @ParameterizedTest
    @ValueSource(strings = {"harbour", "machines"})
    void theBlocksLeaveNoTrace(String name) {
        Scene scene = new Scene(Scenarios.BY_NAME.get(name), 1.5, 7);
        float[] whole = scene.signal(0).read(Integer.MAX_VALUE);
        HydrophoneSignal pieces = scene.signal(0);
        for (int at = 0; at < whole.length; at += 1001) {
            assertThat(pieces.read(1001)).isEqualTo(Arrays.copyOfRange(whole, at, Math.min(whole.length, at + 1001)));
        }
    }

    @Test
    void anEchoMayStandForItsPacketButOnlyOnce() {
        Payload payload = Payload.ofHex("01");
        List<Arrival> truth = List.of(new Arrival(0, 1, payload, 1, 0, 0));
        Score.Decoded direct = new Score.Decoded(0, 1, payload, 1);
        Score.Decoded echo = new Score.Decoded(0, 1, payload, 1.3);
        double quayS = Scenarios.BY_NAME.get("quay").longestEchoS();
        assertThat(Score.of(truth, List.of(echo), quayS)).isEqualTo(new Score(1, 0, 0, 0));
        assertThat(Score.of(truth, List.of(direct, echo), quayS)).isEqualTo(new Score(1, 0, 0, 1));
        assertThat(Score.of(truth, List.of(echo), COAST.longestEchoS())).isEqualTo(new Score(1, 1, 1, 0));
        assertThat(Score.of(truth, List.of(new Score.Decoded(0, 1, payload, 0.9)), quayS))
                .isEqualTo(new Score(1, 1, 1, 0));
    }
}
