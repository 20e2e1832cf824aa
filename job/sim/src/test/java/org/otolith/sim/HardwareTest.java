package org.otolith.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.stream.Receiver;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Medium;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Tank;
import org.otolith.sim.channel.Water;
import org.otolith.sim.score.Trial;

class HardwareTest {
    private static final Hardware PINS = Scenarios.TWO_PINS;
    private static final Hardware FAST_PINS =
            new Hardware(PINS.headroomDb(), PINS.sagDb(), PINS.q(), PINS.resonance(), Range.only(1000));

    @Test
    void aSeedGivesTheSamePacketsWithAnyHardware() {
        Scene perfect = new Scene(Scenarios.BY_NAME.get("spread"), 2, 1);
        Scene cheap = new Scene(Scenarios.BY_NAME.get("bay"), 2, 1);
        assertThat(cheap.truth()).isNotEmpty().isEqualTo(perfect.truth());
        assertThat(cheap.signal(0).read(384_000)).isNotEqualTo(perfect.signal(0).read(384_000));
    }

    @Test
    void nodesOfOneLoudnessArriveFromLoudToFaint() {
        Map<Integer, Double> snrDb = new Scene(Scenarios.BY_NAME.get("spread"), 60, 1)
                .truth().stream().collect(Collectors.toMap(Arrival::user, Arrival::snrDb, (first, later) -> first));
        assertThat(snrDb.get(1)).isBetween(34.0, 41.0);
        assertThat(snrDb.get(16)).isBetween(5.0, 12.0);
    }

    @Test
    void cheapNodesDecodeInEitherKindOfWaterAndTheirClockReadsAsSpeed() {
        for (Medium water : List.of(Water.ONE_PATH, new Tank(0.01, -20))) {
            Scenario scenario = Scenario.randomAccess(1, 0.4)
                    .withWater(water)
                    .withMaxSpeedMps(0)
                    .withHardware(FAST_PINS);
            Scene scene = new Scene(scenario, 2, 1);
            List<ReceivedPacket> packets = Trial.receive(
                            scene.signal(0), 192_000, List.of(new Receiver(scenario.listener(ReceiverKind.JOINT))))
                    .get(0);
            assertThat(packets).isNotEmpty().hasSameSizeAs(scene.truth());
            assertThat(packets)
                    .allSatisfy(packet ->
                            assertThat(packet.measurements().speedMps()).isCloseTo(1.5f, within(0.05f)));
        }
    }

    @Test
    void theSampleRateMustHoldTheFastestClock() {
        assertThatThrownBy(() ->
                        new Scene(Scenario.randomAccess(1, 0.4).withHardware(FAST_PINS), 2, 1, Profile.DEFAULT, 71_200))
                .hasMessageContaining("71272 Hz or more");
    }
}
