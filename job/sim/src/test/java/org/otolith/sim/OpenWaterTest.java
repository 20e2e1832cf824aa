package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.score.ArrayReceiver;
import org.otolith.sim.score.ArrayTrial;
import org.otolith.sim.score.Score;

/** Each limit lies between what the receiver does and what it does without the named part. */
@Execution(ExecutionMode.CONCURRENT)
class OpenWaterTest {
    private static final Scenario COAST = Scenarios.BY_NAME.get("coast").withUsers(6);

    private static Receiver receiver(Scenario scenario) {
        return new Receiver(scenario.listener(ReceiverKind.JOINT));
    }

    /** At sea the search learns speeds and residues as it goes, and a longer block must not teach it sooner. */
    @ParameterizedTest
    @ValueSource(longs = {7, 18})
    void blockSizesChangeNoPacket(long seed) {
        Scenario scenario = Scenarios.BY_NAME.get("coast").withUsers(12).withLoad(1.5);
        Scene scene = new Scene(scenario, 8, seed);
        float[] samples = scene.signal(0).read((int) scene.samples());
        List<List<ReceivedPacket>> byBlockSize = new ArrayList<>();
        for (int block : new int[] {9600, samples.length}) {
            List<ReceivedPacket> packets = new ArrayList<>();
            Receiver.SampleStream stream =
                    new Receiver(scenario.listener(ReceiverKind.JOINT)).listen(scene.sampleRateHz(), packets::add);
            for (int at = 0; at < samples.length; at += block) {
                stream.accept(Arrays.copyOfRange(samples, at, Math.min(samples.length, at + block)));
            }
            stream.finish();
            byBlockSize.add(packets);
        }
        assertThat(byBlockSize.get(0)).hasSizeGreaterThan(50).containsExactlyInAnyOrderElementsOf(byBlockSize.get(1));
    }

    /** Its decoders are told nothing of the links. */
    private static Receiver forgetful(Scenario scenario) {
        return new Receiver(
                scenario.listener(ReceiverKind.JOINT),
                Kernels.best(),
                decoder -> segment -> decoder.decode(new Segment(
                        segment.core(),
                        segment.start(),
                        segment.samples(),
                        segment.candidates(),
                        segment.known(),
                        List.of())));
    }

    private static int lost(Scene scene, Receiver receiver) {
        return lost(Trials.score(scene, receiver));
    }

    private static int lost(Score score) {
        assertThat(List.of(score.invented(), score.repeated())).containsOnly(0);
        return score.lost();
    }

    @Test
    void memoryHalvesTheLossesOnACoast() {
        Scene scene = new Scene(COAST, 40, 1);
        List<Score> scores = Trials.scores(scene, receiver(COAST), forgetful(COAST));
        assertThat(2 * lost(scores.get(0))).isLessThan(lost(scores.get(1)));
    }

    @Test
    void whenEveryNodeMovesAtHalfTimeMemoryStillLosesNoMore() {
        Scene scene = new Scene(COAST.withMoves(new Moves.At(List.of(10.0))), 20, 2);
        List<Score> scores = Trials.scores(scene, receiver(COAST), forgetful(COAST));
        assertThat(lost(scores.get(0))).isLessThanOrEqualTo(lost(scores.get(1)));
    }

    @Test
    void tapsThatFadeCarryARoughSea() {
        Scenario rough = COAST.withWater(Sea.of(25, new Range(150, 300), 9).withHeaveMps(0.4))
                .withLoad(0.7);
        Scene scene = new Scene(rough, 30, 3);
        assertThat(lost(scene, receiver(rough))).isLessThan(scene.truth().size() / 40);
    }

    @Test
    @Tag("slow")
    void simultaneousFitsRecoverFarNodesFromUnderNearOnes() {
        Scenario spread = Scenarios.BY_NAME.get("spread");
        Scene scene = new Scene(spread, 100, 1);

        assertThat(lost(scene, receiver(spread))).isLessThanOrEqualTo(24);
    }

    @Test
    void anArrayWithLinkMemoryDecodesWhatItsHydrophonesLoseAloneOnACoast() {
        Scenario faint = COAST.withHydrophones(3).withSnrDb(new Range(-2, 1));
        Scene scene = new Scene(faint, 15, 1);

        ArrayTrial trial = ArrayTrial.of(
                scene,
                IntStream.range(0, 3).mapToObj(scene::signal).toList(),
                new ArrayReceiver(faint.listener(ReceiverKind.JOINT)));

        assertThat(List.of(trial.together().invented(), trial.together().repeated()))
                .containsOnly(0);
        assertThat(trial.anyOne().lost()).isGreaterThan(trial.truth().size() / 2);
        assertThat(trial.together().lost()).isLessThanOrEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"machines, 15, 0", "quay, 30, 2", "tank, 60, 2"})
    void machinesWallsAndTanksLoseNextToNothingAndRepeatNothing(String name, double seconds, int mostLost) {
        Scenario scenario = Scenarios.BY_NAME.get(name);
        assertThat(lost(new Scene(scenario, seconds, 1), receiver(scenario))).isLessThanOrEqualTo(mostLost);
    }
}
