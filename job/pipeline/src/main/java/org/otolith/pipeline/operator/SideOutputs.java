package org.otolith.pipeline.operator;

import org.apache.flink.util.OutputTag;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.modem.segment.Segment;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reject;

/** What the operators emit beside their main output. */
public final class SideOutputs {
    public static final OutputTag<Reject> REJECTS = new OutputTag<>("rejects", WireType.REJECT);
    public static final OutputTag<Tagged<Segment>> SEGMENTS = new OutputTag<>("segments", WireType.SEGMENT);
    public static final OutputTag<Tagged<PassOutcome>> OUTCOMES = new OutputTag<>("outcomes", WireType.OUTCOME);
    public static final OutputTag<HydrophoneStatus> STATUS = new OutputTag<>("status", WireType.STATUS);

    public static final OutputTag<BlockNotice> BLOCK_NOTICES = new OutputTag<>("entries", WireType.BLOCK_NOTICE);

    public static final OutputTag<NodeStatus> NODE_STATUS = new OutputTag<>("nodes", WireType.NODE_STATUS);

    /** The last pass's residual and statuses, in their order. */
    public static final OutputTag<Tagged<PassMessage>> FOR_LINKS = new OutputTag<>("for-links", WireType.PASS_MESSAGE);

    public static final OutputTag<NodeInput> RECEPTIONS = new OutputTag<>("receptions", WireType.NODE_INPUT);
    public static final OutputTag<MessageUpdate> HEARD = new OutputTag<>("heard", WireType.MESSAGE_UPDATE);

    private SideOutputs() {}
}
