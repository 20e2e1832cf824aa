package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Payload;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Water;
import org.otolith.sim.score.Score;

class SceneTest {
    @Test
    void aSeedFixesTheSamplesWhateverTheBlocks() {
        Scenario scenario = Scenario.randomAccess(4, 1).withClicksPerS(50);
        float[] whole = new Scene(scenario, 2, 7).signal(0).read(1_000_000);
        HydrophoneSignal pieces = new Scene(scenario, 2, 7).signal(0);
        for (int at = 0; at < whole.length; at += 1001) {
            assertThat(pieces.read(1001)).isEqualTo(Arrays.copyOfRange(whole, at, Math.min(whole.length, at + 1001)));
        }
        assertThat(new Scene(scenario, 2, 8).signal(0).read(1_000_000)).isNotEqualTo(whole);
    }

    @Test
    void arrivalsCanBeLeftOut() {
        Scene scene = new Scene(Scenario.randomAccess(4, 1), 3, 7);
        assertThat(scene.only(arrival -> arrival.user() == 2).truth())
                .isNotEmpty()
                .isEqualTo(scene.truth().stream()
                        .filter(arrival -> arrival.user() == 2)
                        .toList());
    }

    @Test
    void trafficOffersItsLoad() {
        assertThat(new Scene(Scenario.randomAccess(8, 0.5), 1000, 1).truth().size())
                .isCloseTo(5000, withinPercentage(4));
        Scenario mix = Scenarios.BY_NAME.get("mix");
        assertThat(new Scene(mix, 1000, 1).truth().size()).isCloseTo(2250, withinPercentage(2));
    }

    @Test
    void theTruthIsWhatAReceiverMeasures() {
        Scenario scenario = Scenario.randomAccess(1, 0.2)
                .withWater(Water.ONE_PATH)
                .withSnrDb(Range.only(9))
                .withMaxSpeedMps(2);
        Scene scene = new Scene(scenario, 3, 1);
        List<ReceivedPacket> packets = Trials.receive(
                scene, 0, new Receiver(ReceiverSettings.of(ReceiverKind.PAPER).withUsers(List.of(1))));
        assertThat(packets).isNotEmpty().allSatisfy(packet -> {
            Arrival truth = scene.truth().stream()
                    .filter(Score.Decoded.of(0, packet)::matches)
                    .findAny()
                    .orElseThrow();
            assertThat(packet.measurements().offsetS()).isCloseTo(truth.offsetS(), within(2e-5));

            assertThat((double) packet.measurements().speedMps()).isCloseTo(truth.speedMps(), within(0.1));
        });
        assertThat(packets.stream()
                        .mapToDouble(packet -> packet.measurements().snrDb())
                        .average()
                        .orElseThrow())
                .isCloseTo(9, within(0.7));
    }

    @Test
    void theScoreTellsLostInventedAndRepeatedApart() {
        Payload payload = Payload.ofHex("01");
        List<Arrival> truth = List.of(new Arrival(0, 1, payload, 1, 0, 0), new Arrival(0, 1, payload, 1.2, 0, 0));
        List<Score.Decoded> decoded = List.of(
                new Score.Decoded(0, 1, payload, 1.01),
                new Score.Decoded(0, 1, payload, 0.99),
                new Score.Decoded(0, 2, payload, 1.2),
                new Score.Decoded(1, 1, payload, 1.2));
        assertThat(Score.of(truth, decoded)).isEqualTo(new Score(2, 1, 2, 1));
    }

    @Test
    void anImpossibleLoadIsRefused() {
        assertThatThrownBy(() -> Scenario.randomAccess(3, 2)).hasMessageContaining("at least 4 users");
    }
}
