package org.otolith.cli.transmit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.modem.waveform.Profile;

class CopiesTest {
    @ParameterizedTest
    @CsvSource({"2, 230", "3, 520", "4, 930", "5, 1520", "6, 2350", "7, 3480", "8, 4970"})
    void fitTheShortestWindowWithWaitsThatDiffer(int count, int withinMs) {
        Copies copies = copies(count, withinMs);
        Random random = new Random(count);
        Set<Long> seconds = new HashSet<>();
        for (int draw = 0; draw < 200; draw++) {
            long[] startsMs = copies.startsMs(random);
            assertThat(startsMs).hasSize(count).startsWith(0);
            assertThat(startsMs[count - 1]).isLessThan(withinMs);
            List<Long> waitsMs = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                for (int j = i + 1; j < count; j++) {
                    long waitMs = startsMs[j] - startsMs[i];
                    assertThat(waitMs).isGreaterThanOrEqualTo(200);
                    assertThat(waitsMs).noneMatch(other -> Math.abs(other - waitMs) < 20);
                    waitsMs.add(waitMs);
                }
            }
            seconds.add(startsMs[1]);
        }
        assertThat(seconds).hasSizeGreaterThan(20);
        assertThatThrownBy(() -> copies(count, withinMs - 1)).hasMessageContaining(withinMs + "ms or more");
    }

    private static Copies copies(int count, int withinMs) {
        Node.Sending sending = new Node.Sending(Duration.ofMillis(withinMs), false);
        Node node = new Node(7, "north", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, List.of(), null, sending, null);
        return new Copies(node, count, Profile.DEFAULT);
    }
}
