package org.otolith.pipeline.operator;

import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.operators.co.KeyedCoProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Transmission;

/**
 * Runs the {@link ArrayFunction}. An unaligned checkpoint restores records that were sent under the arrays of its time,
 * so one may be of a hydrophone that is in no array now, or in an array that another instance has. Flink would fail on
 * such a record's key at every restart, before the function sees it. This operator drops it.
 */
public final class ArrayOperator
        extends KeyedCoProcessOperator<String, BlockNotice, Tagged<PassMessage>, Transmission> {
    private static final long serialVersionUID = 1L;

    private final ArraySet arrays;

    public ArrayOperator(ReceiverSettings receiver, StreamSettings stream) {
        super(new ArrayFunction(receiver, stream));
        arrays = stream.arrays();
    }

    @Override
    @SuppressWarnings("rawtypes") // Flink declares it so.
    public void setKeyContextElement1(StreamRecord record) throws Exception {
        if (isOwn(((BlockNotice) record.getValue()).hydrophone())) {
            super.setKeyContextElement1(record);
        }
    }

    @Override
    @SuppressWarnings("rawtypes") // Flink declares it so.
    public void setKeyContextElement2(StreamRecord record) throws Exception {
        if (isOwn(((Tagged<?>) record.getValue()).hydrophone())) {
            super.setKeyContextElement2(record);
        }
    }

    @Override
    public void processElement1(StreamRecord<BlockNotice> record) throws Exception {
        if (isOwn(record.getValue().hydrophone())) {
            super.processElement1(record);
        }
    }

    @Override
    public void processElement2(StreamRecord<Tagged<PassMessage>> record) throws Exception {
        if (isOwn(record.getValue().hydrophone())) {
            super.processElement2(record);
        }
    }

    private boolean isOwn(String hydrophone) {
        TaskInfo task = getRuntimeContext().getTaskInfo();
        return arrays.has(hydrophone)
                && task.getIndexOfThisSubtask()
                        == KeyGroupRangeAssignment.assignKeyToParallelOperator(
                                arrays.keyOf(hydrophone),
                                task.getMaxNumberOfParallelSubtasks(),
                                task.getNumberOfParallelSubtasks());
    }
}
