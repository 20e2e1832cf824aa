package org.otolith.pipeline.kafka.connector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalLong;
import java.util.Set;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecoveringCommitterTest {
    @ParameterizedTest
    @CsvSource({
        "ONGOING, 7, 5, 10, OPEN",
        "ONGOING, 7, 6, 10, COMMITTED",
        "ONGOING, 8, 5, 10, COMMITTED",
        "COMPLETE_COMMIT, 7, 5, 1000, COMMITTED",
        "COMPLETE_COMMIT, 7, 6, 1000, COMMITTED",
        "EMPTY, 7, 7, 1000, COMMITTED",
        "COMPLETE_ABORT, 7, 6, 1000, TIMED_OUT",
        "PREPARE_ABORT, 7, 6, 1000, TIMED_OUT",
        "COMPLETE_ABORT, 7, 6, 10, COMMITTED",
        "COMPLETE_ABORT, 7, 8, 1000, COMMITTED"
    })
    void onlyAnAbortThatCanBeItsOwnTimeoutIsAnAlarm(
            TransactionState state, long producer, int epoch, long ageS, RecoveringCommitter.Outcome outcome) {
        var now = new TransactionDescription(1, state, producer, epoch, 900_000, OptionalLong.of(0), Set.of());
        assertThat(RecoveringCommitter.outcomeOf(new KafkaCommittable(7, (short) 5, "id", null), now, 1000 * ageS))
                .isEqualTo(outcome);
    }
}
