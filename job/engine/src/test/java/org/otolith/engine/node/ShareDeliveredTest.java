package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;

class ShareDeliveredTest {
    private static OptionalDouble share(long messages, Long missed, Map<String, Long> refused) {
        return ShareDelivered.of(
                new NodeStatus("node", 1, NodeState.HEARD, Instant.EPOCH, null, messages, missed, refused, null, null));
    }

    @Test
    void onlyCountersAndPartsShowALoss() {
        assertThat(share(6, 1L, Map.of("restarted", 1L, "forged", 9L, "replayed", 9L)))
                .hasValue(0.75);
        assertThat(share(9, 40L, Map.of("incomplete", 1L)))
                .as("missed counts parts")
                .hasValue(0.9);
        assertThat(share(0, null, Map.of("incomplete", 2L))).hasValue(0);
        assertThat(share(9, null, Map.of("forged", 0L))).isEmpty();
        assertThat(share(0, 0L, Map.of())).isEmpty();
    }
}
