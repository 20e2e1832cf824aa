package org.otolith.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.streaming.api.operators.StreamMap;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Flink's backends take each release's state to the present layouts. Each release wrote its savepoint, of one operator
 * with a state of each type, and the first draws of {@link WireValues} under the keys from 0.
 */
class StateMigrationTest {
    private static final int KEYS = 6;

    private static List<WireType<?>> states(int version) {
        List<WireType<?>> states = new ArrayList<>(
                List.of(WireType.FRONT_END_STATE, WireType.CANCEL_STATE, WireType.OUTBOX_STATE, WireType.ARRAY_STATE));
        if (version >= 2) {
            states.addAll(List.of(WireType.NODE_MEMORY, WireType.COVERAGE));
        }
        return states;
    }

    static Stream<Arguments> backends() {
        return IntStream.range(1, WireSnapshot.VERSION)
                .boxed()
                .flatMap(version -> Stream.of(
                        Arguments.of(Named.of("heap", new HashMapStateBackend()), version),
                        Arguments.of(Named.of("RocksDB", new EmbeddedRocksDBStateBackend()), version)));
    }

    @ParameterizedTest
    @MethodSource("backends")
    void aReleasedVersionIsRestoredAndSoIsTheNextCheckpoint(StateBackend backend, int version) throws Exception {
        OperatorSubtaskState stored =
                OperatorSnapshotUtil.readStateHandle("src/test/resources/wire/" + version + "/savepoint.bin");
        restoreAndCheck(backend, version, restoreAndCheck(backend, version, stored));
    }

    /** Returns a checkpoint in which no value was updated, so that only migration can have changed its bytes. */
    private static OperatorSubtaskState restoreAndCheck(StateBackend backend, int version, OperatorSubtaskState from)
            throws Exception {
        try (var harness = new KeyedOneInputStreamOperatorTestHarness<Integer, Integer, Integer>(
                new StreamMap<>(key -> key), key -> key, Types.INT)) {
            harness.setStateBackend(backend);
            harness.initializeState(from);
            harness.open();
            for (WireType<?> type : states(version)) {
                assertThat(Fields.of(values(harness.getOperator().getKeyedStateBackend(), type)))
                        .as(type.name)
                        .isEqualTo(Fields.of(WireValues.draw(type, version, KEYS)));
            }
            return harness.snapshot(2, 0);
        }
    }

    private static <T> List<T> values(KeyedStateBackend<Integer> backend, WireType<T> type) throws Exception {
        ValueState<T> state = backend.getPartitionedState(
                VoidNamespace.INSTANCE, VoidNamespaceSerializer.INSTANCE, new ValueStateDescriptor<>(type.name, type));
        List<T> values = new ArrayList<>();
        for (int key = 0; key < KEYS; key++) {
            backend.setCurrentKey(key);
            values.add(state.value());
        }
        return values;
    }
}
