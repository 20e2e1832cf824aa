package org.otolith.pipeline.operator;

import java.util.Set;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeSet;

/**
 * Passes on the receptions of configured nodes. At the first watermark it also emits a
 * {@link NodeInput.RollCall} for each node. It is an operator because a plain Flink function is not told of watermarks.
 */
public final class ReceptionOperator extends AbstractStreamOperator<NodeInput>
        implements OneInputStreamOperator<NodeInput, NodeInput> {
    private static final long serialVersionUID = 1L;

    private final Set<Integer> users;
    private transient boolean called;

    public ReceptionOperator(NodeSet nodes) {
        users = nodes.users();
    }

    @Override
    public void processElement(StreamRecord<NodeInput> reception) {
        output.collect(reception);
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        if (!called && getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0) {
            users.forEach(user -> output.collect(new StreamRecord<>(new NodeInput.RollCall(user))));
        }
        called = true;
        super.processWatermark(mark);
    }
}
