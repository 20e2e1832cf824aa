package org.otolith.pipeline.operator;

import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.otolith.engine.record.RawRecord;
import org.otolith.modem.check.SettingException;
import org.otolith.pipeline.restore.FixedSettings;
import org.otolith.pipeline.restore.Snapshot;

/**
 * Stores the {@link FixedSettings} in each checkpoint. It fails a job whose settings differ from those in the
 * checkpoint that it restores. Records pass through it unchanged.
 */
public final class SettingsGuard implements MapFunction<RawRecord, RawRecord>, CheckpointedFunction {

    private static final long serialVersionUID = 1L;

    private final FixedSettings settings;
    private transient ListState<String> stored;

    public SettingsGuard(FixedSettings settings) {
        this.settings = settings;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
        stored = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>(Snapshot.SETTINGS_STATE, Types.STRING));
        try {
            settings.checkAgainst(stored.get());
        } catch (SettingException e) {
            throw new SuppressRestartsException(e);
        }
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
        stored.update(settings.lines());
    }

    @Override
    public RawRecord map(RawRecord record) {
        return record;
    }
}
