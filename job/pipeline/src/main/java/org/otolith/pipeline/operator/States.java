package org.otolith.pipeline.operator;

import java.io.IOException;
import org.apache.flink.api.common.state.ValueState;

/** Updates a key's Flink state, or clears it if nothing needs to be kept. */
final class States {
    private States() {}

    static <T> void keepIf(boolean needed, ValueState<T> state, T value) throws IOException {
        if (needed) {
            state.update(value);
        } else {
            state.clear();
        }
    }
}
