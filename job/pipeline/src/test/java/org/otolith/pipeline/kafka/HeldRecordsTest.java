package org.otolith.pipeline.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** When a hold counts as too long. */
class HeldRecordsTest {
    private static final TopicPartition FIRST = new TopicPartition("lake.packets", 0);
    private static final TopicPartition SECOND = new TopicPartition("lake.packets", 1);

    private final HeldRecords held = new HeldRecords();

    private Optional<String> look(int second, long stable, long written) {
        return held.update(
                Map.of(FIRST, stable),
                Map.of(FIRST, written),
                Duration.ofSeconds(second).toNanos());
    }

    @Test
    void aJobThatAlwaysHasATransactionOpenAndKeepsCommittingPassesUnremarked() {
        for (int second = 0; second < 60; second++) {
            assertThat(look(second, second / 2, second + 5)).isEmpty();
        }
    }

    @Test
    void tenSecondsCountFromWhenRecordsAreFirstHeldAtAnOffset() {
        assertThat(look(0, 7, 7)).isEmpty();
        assertThat(look(20, 7, 8)).isEmpty();
        assertThat(look(29, 7, 9)).isEmpty();
        assertThat(look(30, 7, 10).orElseThrow()).contains("up to 3 records, from offset 7 in partition 0");
        assertThat(look(31, 11, 12)).isEmpty();
    }

    @Test
    void aReaderBeyondWhatWasWrittenMakesUpForNoOther() {
        assertThat(HeldRecords.between(Map.of(FIRST, 9L, SECOND, 1L), Map.of(FIRST, 4L, SECOND, 3L))
                        .orElseThrow())
                .contains("up to 2 records, from offset 1 in partition 1 of lake.packets;");
    }
}
