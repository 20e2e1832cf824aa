package org.otolith.pipeline;

import java.util.Optional;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.site.Site;
import org.otolith.pipeline.operator.NodeFunction;
import org.otolith.pipeline.operator.PositionFunction;
import org.otolith.pipeline.operator.ReceptionOperator;
import org.otolith.pipeline.operator.SideOutputs;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;

/**
 * The part of the job that nodes add.
 *
 * <pre>
 * packets, transmissions → receptions → Nodes → readings, and the nodes' statuses
 * hydrophones' statuses → every instance of ┘ └ first arrivals → Position → positions
 * </pre>
 */
record NodeGraph(
        DataStream<Reading> readings, DataStream<NodeStatus> statuses, Optional<DataStream<Position>> positions) {
    static NodeGraph of(ReceiverGraph receiver, StreamSettings stream) {
        DataStream<NodeInput> alone = ReceiverGraph.named(
                "hearings",
                receiver.packets()
                        .getSideOutput(SideOutputs.RECEPTIONS)
                        .transform("hearings", WireType.NODE_INPUT, new ReceptionOperator(stream.nodes())));
        DataStream<NodeInput> all = receiver.transmissions()
                .map(transmissions -> alone.union(ReceiverGraph.named(
                        "array-hearings",
                        transmissions
                                .getSideOutput(SideOutputs.RECEPTIONS)
                                .map(reception -> reception, WireType.NODE_INPUT))))
                .orElse(alone);
        SingleOutputStreamOperator<Reading> readings = ReceiverGraph.named(
                "node",
                all.keyBy(NodeInput::user, Types.INT)
                        .connect(receiver.statuses().broadcast(NodeFunction.coverage()))
                        .process(new NodeFunction(stream), WireType.READING));
        return new NodeGraph(
                readings,
                readings.getSideOutput(SideOutputs.NODE_STATUS),
                Optional.ofNullable(stream.site())
                        .map(site -> positions(readings.getSideOutput(SideOutputs.HEARD), site)));
    }

    /** There is one site, so one instance does the work. */
    private static DataStream<Position> positions(DataStream<MessageUpdate> heard, Site site) {
        return ReceiverGraph.named(
                "position",
                heard.keyBy(update -> "site", Types.STRING).process(new PositionFunction(site), WireType.POSITION));
    }
}
