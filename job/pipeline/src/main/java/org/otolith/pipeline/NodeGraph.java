package org.otolith.pipeline;

import java.util.Set;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.pipeline.operator.NodeFunction;
import org.otolith.pipeline.operator.ReceptionOperator;
import org.otolith.pipeline.operator.SideOutputs;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/**
 * The part of the job that nodes add.
 *
 * <pre>
 * packets, transmissions → receptions → Nodes → readings, and the nodes' statuses
 * hydrophones' statuses → every instance of ┘
 * </pre>
 */
record NodeGraph(DataStream<Reading> readings, DataStream<NodeStatus> statuses) {
    static NodeGraph of(ReceiverGraph receiver, StreamSettings stream) {
        DataStream<NodeInput> alone = ReceiverGraph.named(
                "hearings",
                receiver.packets().transform("hearings", WireType.NODE_INPUT, new ReceptionOperator(stream.nodes())));
        Set<Integer> users = stream.nodes().users();
        DataStream<NodeInput> all = receiver.transmissions()
                .map(transmissions -> alone.union(ReceiverGraph.named(
                        "array-hearings",
                        transmissions.<NodeInput>flatMap(
                                (sent, out) -> {
                                    if (users.contains(sent.getUser())) {
                                        NodeReception.of(sent).forEach(out::collect);
                                    }
                                },
                                WireType.NODE_INPUT))))
                .orElse(alone);
        SingleOutputStreamOperator<Reading> readings = ReceiverGraph.named(
                "node",
                all.keyBy(NodeInput::user, Types.INT)
                        .connect(receiver.statuses().broadcast(NodeFunction.coverage()))
                        .process(new NodeFunction(stream), WireType.READING));
        return new NodeGraph(readings, readings.getSideOutput(SideOutputs.NODE_STATUS));
    }
}
