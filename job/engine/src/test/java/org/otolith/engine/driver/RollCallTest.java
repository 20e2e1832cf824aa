package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.schemas.Reading;

class RollCallTest {
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");

    private static RollCall of(int count, @Nullable Duration every) {
        return new RollCall(new NodeSet(IntStream.rangeClosed(1, count)
                .mapToObj(user -> new Node(user, "pen-" + user, Layouts.NONE, every, Node.DEFAULT_MAX_DELAY, null))
                .toList()));
    }

    private static Reading reading(int user, @Nullable Instant time) {
        Reading reading = new Reading();
        reading.setUser(user);
        reading.setTime(time);
        return reading;
    }

    @Test
    void namesTheNodesWithNoReadingUpToALimit() {
        RollCall call = of(25, Duration.ofMinutes(1));
        call.add(reading(1, null));

        assertThat(call.sentences())
                .singleElement()
                .asString()
                .contains("No reading from 24 of 25 nodes: pen-2, pen-3,", "pen-21, and 4 more.");
    }

    @Test
    void aNodeIsSilentThreeIntervalsAfterItsLatestReading() {
        RollCall call = of(2, Duration.ofMinutes(1));
        call.add(reading(1, NOON));
        call.add(reading(1, NOON.minusSeconds(600)));
        call.add(reading(2, NOON.plusSeconds(180)));
        assertThat(call.sentences()).isEmpty();

        call.add(reading(2, NOON.plusSeconds(181)));
        assertThat(call.sentences()).singleElement().asString().endsWith(": pen-1 after 2026-03-01T12:00:00Z.");
    }

    @Test
    void aNodeThatIsNotExpectedIsNeverSilent() {
        RollCall call = of(2, null);
        call.add(reading(1, NOON));
        call.add(reading(2, NOON.plusSeconds(86_400)));

        assertThat(call.sentences()).isEmpty();
    }
}
