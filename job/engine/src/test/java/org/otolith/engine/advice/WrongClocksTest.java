package org.otolith.engine.advice;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.setting.ArraySet;
import org.otolith.schemas.Packet;

class WrongClocksTest {
    private final WrongClocks clocks = new WrongClocks(NodeSet.NONE, ArraySet.NONE);
    private final List<String> logged = new ArrayList<>();

    private void hear(String hydrophone, int payload, double atS) {
        Packet packet = new Packet();
        packet.setUser(1);
        packet.setPayload(ByteBuffer.allocate(4).putInt(payload).flip());
        packet.setTime(Fixtures.START.plusMillis(Math.round(1000 * atS)));
        clocks.observe(hydrophone, new Observation.Delivered(packet)).ifPresent(logged::add);
    }

    @Test
    void aSteadyOffsetIsLoggedOnceAndCountedUntilItIsMended() {
        for (int message = 0; message < 20; message++) {
            hear("pier", message, 600 * message);
            hear("buoy", message, 600 * message + (message < 10 ? 120 : 0.3));
        }
        assertThat(logged).singleElement().asString().contains("buoy is 120.00 s ahead of that of pier", "sync");
        assertThat(clocks.counters().get("wrongClockPackets").getAsLong()).isEqualTo(8);
    }

    @Test
    void aRecorderIsComparedWithOneThatWasReadLongBefore() {
        for (int message = 0; message < 10 * WrongClocks.MAX_MESSAGES; message++) {
            hear("pier", message, 60.0 * message);
        }
        for (int message = 0; message < 200; message++) {
            hear("buoy", message, 60.006 * message - 9);
        }
        assertThat(clocks.summary()).first().asString().contains("buoy is ", " s behind that of pier");
    }

    @Test
    void repeatedPayloadsReplaysAndTravelTimesAreNoOffset() {
        for (int beacon = 0; beacon < 5; beacon++) {
            hear("pier", beacon, beacon);
        }
        for (int beacon = 0; beacon < 5; beacon++) {
            hear("buoy", beacon, 600 + beacon);
            hear("pier", beacon, 600.2 + beacon);
        }
        for (int message = 10; message < 20; message++) {
            hear("pier", message, 100 * message);
            hear("buoy", message, 100 * message + 2);
            hear("buoy", message, 100 * message + 50);
        }
        assertThat(clocks.summary()).isEmpty();
    }
}
