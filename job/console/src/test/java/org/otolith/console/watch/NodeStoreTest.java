package org.otolith.console.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.otolith.console.NodeRecords.reading;
import static org.otolith.console.NodeRecords.status;
import static org.otolith.schemas.NodeState.HEARD;
import static org.otolith.schemas.NodeState.SILENT;

import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;

class NodeStoreTest {
    private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");

    private final NodeStore store = new NodeStore();

    private void add(Reading reading) throws MalformedRecordException {
        store.addReading(RecordCodec.READINGS.encode(reading), NOW);
    }

    private List<Integer> counters(int user) {
        return store.readings(user).readings().stream()
                .map(NodeReadings.Line::counter)
                .toList();
    }

    @Test
    void readingsAreKeptOnceInTheOrderOfTheirTimesAndAnOldCardPushesOutNoNewOne() throws Exception {
        for (int n : List.of(5002, 5000, 5001, 5000, 5002)) {
            add(reading(7, "probe", n, NOW.plusSeconds(n), Map.of()));
        }
        assertThat(counters(7)).containsExactly(5000, 5001, 5002);
        for (int n = 0; n < 3000; n++) {
            add(reading(7, "probe", n, NOW.plusSeconds(n), Map.of()));
        }
        assertThat(counters(7)).hasSize(NodeHistory.MAX_READINGS).isSorted().endsWith(2999, 5000, 5001, 5002);
    }

    @Test
    void aReadingWithNoTimeCountsFromItsDelivery() throws Exception {
        add(reading(7, "probe", 2, null, Map.of()));
        add(reading(7, "probe", 3, NOW.plusSeconds(1), Map.of()));
        add(reading(7, "probe", 1, null, Map.of()));
        add(reading(7, "probe", 9, NOW.minusSeconds(1), Map.of()));
        assertThat(counters(7)).containsExactly(9, 1, 2, 3);
    }

    @Test
    void valuesKeepEveryDigitInBothEncodings() throws Exception {
        Map<String, Object> values = new HashMap<>(
                Map.of("a", 8.12, "b", Long.MIN_VALUE + 1, "c", "18446744073709551615", "e", 1.5e-300, "f", 100.0));
        values.put("d", null);
        add(reading(7, "probe", 0, NOW, Map.of("a", 1L)));
        add(reading(7, "probe", 1, NOW, values));
        store.addReading(RecordJson.write(reading(7, "probe", 2, NOW, values)).getBytes(UTF_8), NOW);
        List<String> exact = List.of("8.12", "-9223372036854775807", "18446744073709551615", "", "1.5E-300", "100");
        assertThat(store.readings(7).fields()).containsExactly("a", "b", "c", "d", "e", "f");
        assertThat(store.readings(7).readings())
                .extracting(NodeReadings.Line::values)
                .containsExactly(Arrays.asList("1", null, null, null, null, null), exact, exact);
    }

    @Test
    void theListShowsEachLayoutsLatestValuesAndTheSingleFieldsFirst() throws Exception {
        Map<String, Object> profile = new HashMap<>();
        for (long n = 0; n < 60; n++) {
            profile.put("bin_" + n, n);
        }
        add(reading(7, "probe", 1, NOW, Map.of("o2", 8.1)));
        add(reading(7, "probe", 2, NOW.plusSeconds(1), profile));
        assertThat(store.rows().get(0).latest().more()).isEqualTo(55);
        add(reading(7, "probe", 3, NOW.plusSeconds(2), Map.of("volts", 3.6)));
        add(reading(7, "probe", 0, NOW.minusSeconds(9), Map.of("o2", 2.0)));
        assertThat(store.rows().get(0).latest().values())
                .map(value -> value.field() + "=" + value.text() + (value.earlier() ? "" : "!"))
                .containsExactly("o2=8.1", "volts=3.6!", "bin_0=0", "bin_1=1", "bin_2=2", "bin_3=3");
        assertThat(store.readings(7).fields()).hasSize(62).endsWith("bin_58", "bin_59");

        // A layout goes with its last reading.
        for (int n = 0; n < NodeHistory.MAX_READINGS; n++) {
            add(reading(7, "probe", 10 + n, NOW.plusSeconds(10 + n), Map.of("volts", 3.5)));
        }
        assertThat(store.rows().get(0).latest().fields()).containsExactly("volts");
    }

    @Test
    void allNodesShareTheMemoryEqually() throws Exception {
        Map<String, Object> wide = Map.of("x".repeat(20_000), 1L);
        for (int n = 0; n < 200; n++) {
            add(reading(1, "busy", n, NOW, wide));
        }
        assertThat(counters(1)).hasSizeBetween(100, (int) (NodeStore.MAX_BYTES_EACH / 20_000));
        for (int user = 2; user <= 1022; user++) {
            add(reading(user, "node-" + user, 0, NOW, Map.of()));
        }
        assertThat(counters(1)).containsExactly(197, 198, 199);
        assertThat(counters(2)).hasSize(1);
        assertThat(store.rows()).hasSize(1022);
    }

    @Test
    void aRenamedNodeIsOneWhicheverPartitionIsReadFirst() throws Exception {
        NodeStatus before = status(7, "old", SILENT, NOW);
        NodeStatus after = status(7, "new", HEARD, NOW.plusSeconds(1));
        add(reading(7, "old", 0, NOW, Map.of()));
        store.add(after, 1);
        store.add(before, 0);
        assertThat(store.rows()).containsExactly(NodeRow.of(after));
        assertThat(counters(7)).hasSize(1);
        store.forget("old");
        assertThat(store.rows()).containsExactly(NodeRow.of(after));
        store.forget("new");
        assertThat(store.rows()).isEmpty();
    }

    @Test
    void aPartitionsOrderCountsOverTheJobsClock() {
        NodeStatus last = status(7, "probe", SILENT, NOW.minusSeconds(60));
        store.add(status(7, "probe", HEARD, NOW), 0);
        store.add(last, 0);
        store.add(status(7, "probe", HEARD, NOW.minusSeconds(600)), 1);
        assertThat(store.rows()).containsExactly(NodeRow.of(last));
    }

    @Test
    void manyNewNamesPushOutNoOtherNode() {
        store.add(status(1, "quiet", SILENT, NOW), 0);
        for (int n = 0; n <= NodeStore.MAX_NAMES; n++) {
            store.add(status(2, "name-" + n, HEARD, NOW.plusSeconds(n)), 0);
        }
        assertThat(store.rows()).extracting(NodeRow::name).containsExactly("quiet", "name-" + NodeStore.MAX_NAMES);
    }

    @Test
    void whatTheJobCannotHaveWrittenIsRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> add(reading(1023, "probe", 0, NOW, Map.of())));
        assertThatIllegalArgumentException().isThrownBy(() -> add(reading(7, "probe", 0, NOW, Map.of("a", "1e9"))));
        assertThatIllegalArgumentException().isThrownBy(() -> store.add(status(7, "x".repeat(201), HEARD, NOW), 0));
        assertThat(store.rows()).isEmpty();
    }
}
