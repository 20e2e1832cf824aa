package org.otolith.engine.advice;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;

class LateEchoesTest {
    /** Ten messages of user 1, each heard again 0.4 s later and fainter. */
    private static List<String> adviceOn(Duration copiesWithin, float fainterDb) {
        ReceiverSettings settings = Fixtures.settings(ReceiverKind.JOINT).withCopiesWithin(Map.of(1, copiesWithin));
        LateEchoes advisor = new LateEchoes(settings);
        for (int message = 0; message < 10; message++) {
            for (int repeat = 0; repeat < 2; repeat++) {
                Packet packet = new Packet();
                packet.setHydrophone("pier");
                packet.setRun("run");
                packet.setUser(1);
                packet.setPayload(ByteBuffer.wrap(new byte[] {(byte) message}));
                packet.setOffsetS(3 * message + 0.4 * repeat);
                packet.setLevelDbfs(-30 - fainterDb * repeat);
                advisor.observe("pier", new Observation.Delivered(packet));
            }
        }
        return advisor.summary();
    }

    @Test
    void aCopyThatHasFadedIsNoEchoUnlessItIsFarFainter() {
        assertThat(adviceOn(Duration.ZERO, 4)).singleElement().asString().contains("--max-echo 500ms");
        assertThat(adviceOn(Duration.ofSeconds(1), 4)).isEmpty();
        assertThat(adviceOn(Duration.ofSeconds(1), 12)).hasSize(1);
    }
}
