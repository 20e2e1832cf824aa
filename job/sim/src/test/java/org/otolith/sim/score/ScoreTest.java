package org.otolith.sim.score;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.waveform.Payload;
import org.otolith.sim.Scenarios;
import org.otolith.sim.channel.Arrival;

class ScoreTest {
    private static final Payload PAYLOAD = Payload.ofHex("01");
    private static final Score FOUND = new Score(1, 0, 0, 0);
    private static final Score LOST_AND_INVENTED = new Score(1, 1, 1, 0);

    private static Score scoreOfPacket(String scenario, double lateS) {
        return Score.of(
                List.of(new Arrival(0, 1, PAYLOAD, 1, 0, 0)),
                List.of(new Score.Decoded(0, 1, PAYLOAD, 1 + lateS)),
                Scenarios.BY_NAME.get(scenario).longestEchoS());
    }

    @ParameterizedTest
    @ValueSource(strings = {"lake", "mix", "load-100", "faint"})
    void onALakeAPacketMayBeOffBy30Milliseconds(String scenario) {
        assertThat(scoreOfPacket(scenario, 0.029)).isEqualTo(FOUND);
        assertThat(scoreOfPacket(scenario, -0.029)).isEqualTo(FOUND);
        assertThat(scoreOfPacket(scenario, 0.031)).isEqualTo(LOST_AND_INVENTED);
        assertThat(scoreOfPacket(scenario, -0.031)).isEqualTo(LOST_AND_INVENTED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"quay", "tank"})
    void aWallOrATankAllowsALatePacketButNoEarlyOne(String scenario) {
        assertThat(scoreOfPacket(scenario, 0.3)).isEqualTo(FOUND);
        assertThat(scoreOfPacket(scenario, 0.4)).isEqualTo(LOST_AND_INVENTED);
        assertThat(scoreOfPacket(scenario, -0.031)).isEqualTo(LOST_AND_INVENTED);
    }
}
