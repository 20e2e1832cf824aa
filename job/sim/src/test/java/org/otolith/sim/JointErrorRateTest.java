package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Water;
import org.otolith.sim.score.Score;

/** Each limit lies between what the receiver does and what it does with the named part broken. */
@Execution(ExecutionMode.CONCURRENT)
class JointErrorRateTest {
    private static Receiver receiver(int users, double maxSpeedMps) {
        return new Receiver(ReceiverSettings.of(ReceiverKind.JOINT)
                .withUsers(IntStream.rangeClosed(1, users).boxed().toList())
                .withMaxSpeedMps(maxSpeedMps));
    }

    private static double errorRate(Scenario scenario, double seconds, Receiver receiver) {
        Score score = Trials.score(new Scene(scenario, seconds, 1), receiver);
        assertThat(List.of(score.invented(), score.repeated())).containsOnly(0);
        return score.frameErrorRate();
    }

    @Test
    void softCancellationCarriesTwoAndAHalfPacketsAtOnce() {
        assertThat(errorRate(Scenario.randomAccess(16, 2.5), 16, receiver(16, 0.1)))
                .isLessThan(0.06);
    }

    @Test
    void shortPayloadsAreNotLostToTheToneThatTheirPaddingSends() {
        Scenario usual = Scenario.randomAccess(16, 2);
        Senders senders = new Senders(16, usual.senders().traffic(), 21, Scenario.DRIFT_MPS, Moves.NEVER);
        Scenario padded = new Scenario(senders, 1, usual.water(), usual.level(), usual.noise());
        assertThat(new Scene(padded, 2, 1).truth())
                .allMatch(sent -> sent.payload().hex().matches(".{4}0{42}"));
        assertThat(errorRate(padded, 12, receiver(16, 0.1))).isLessThan(0.15);
    }

    @Test
    void weightingDefeatsClicks() {
        Scenario scenario =
                Scenario.randomAccess(2, 0.3).withSnrDb(Range.only(5)).withClicksPerS(200);
        assertThat(errorRate(scenario, 30, receiver(2, 0.1))).isLessThan(0.1);
    }

    @Test
    void listDecodingBeatsTheBestSingleGuessAtNoGreatRisk() {
        Scenario faint = Scenarios.BY_NAME.get("faint").withTraffic(new Traffic.RandomAccess(0.55));
        Receiver receiver = receiver(1, 0.1);
        // The likeliest frame alone is wrong 4 % of the time even with the channel known.
        assertThat(errorRate(faint, 110, receiver)).isLessThan(0.02);
        assertThat(receiver.wrongFrames() / 65_536.0 / 600).isPositive().isLessThan(1e-5);
    }

    @Test
    void sendersMayMoveAtFiveMetresASecond() {
        assertThat(errorRate(Scenarios.BY_NAME.get("fast"), 90, receiver(3, 5))).isLessThan(0.01);
    }

    @Test
    void clicksAndOtherUsersGiveNothing() {
        assertThat(Trials.receive(new Scene(Scenarios.BY_NAME.get("silence"), 30, 1), 0, receiver(16, 2)))
                .isEmpty();
        Receiver others = new Receiver(ReceiverSettings.of(ReceiverKind.JOINT)
                .withUsers(IntStream.rangeClosed(9, 24).boxed().toList()));
        assertThat(Trials.receive(new Scene(Scenarios.BY_NAME.get("near-far"), 30, 1), 0, others))
                .isEmpty();
        assertThat(others.wrongFrames()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"ONE_PATH", "LAKE"})
    void measurementsAreHonest(Water water) {
        Scene scene = new Scene(
                Scenario.randomAccess(1, 0.3)
                        .withWater(water)
                        .withMaxSpeedMps(2)
                        .withHydrophones(8),
                5,
                1);
        Receiver receiver = receiver(1, 2);
        List<double[]> errors = new ArrayList<>();
        for (int hydrophone = 0; hydrophone < 8; hydrophone++) {
            for (ReceivedPacket packet : Trials.receive(scene, hydrophone, receiver)) {
                Arrival truth = scene.truth().stream()
                        .filter(Score.Decoded.of(hydrophone, packet)::matches)
                        .findAny()
                        .orElseThrow();
                Measurements measured = packet.measurements();
                errors.add(new double[] {
                    measured.snrDb() - truth.snrDb(),
                    measured.speedMps() - truth.speedMps(),
                    measured.offsetS() - truth.offsetS(),
                    measured.delaySpreadS()
                });
                assertThat(packet.rescued()).isFalse();
            }
        }
        assertThat(errors).hasSameSizeAs(scene.truth());
        assertThat(median(errors, 0)).isLessThan(1);
        assertThat(median(errors, 1)).isLessThan(0.05);
        if (water == Water.ONE_PATH) {
            assertThat(errors).allMatch(error -> Math.abs(error[2]) < 20e-6 && error[3] < 1e-4);
        } else {
            assertThat(median(errors, 3)).isBetween(0.5e-3, 5e-3);
        }
    }

    private static double median(List<double[]> errors, int column) {
        return errors.stream()
                .mapToDouble(error -> Math.abs(error[column]))
                .sorted()
                .toArray()[errors.size() / 2];
    }
}
