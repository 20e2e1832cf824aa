package org.otolith.pipeline.operator;

import java.util.function.BiConsumer;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.otolith.modem.receive.Segment;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassOutput;
import org.otolith.pipeline.record.Origin;
import org.otolith.pipeline.record.Tagged;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reject;

/** What the operators emit beside their main output. */
public final class SideOutputs {
    public static final OutputTag<Reject> REJECTS = new OutputTag<>("rejects", WireType.REJECT);
    public static final OutputTag<Tagged<Segment>> SEGMENTS = new OutputTag<>("segments", WireType.SEGMENT);
    public static final OutputTag<Packet> PACKETS = new OutputTag<>("packets", WireType.PACKET);

    private SideOutputs() {}

    /** A pass's output, with the baseband as the operator's main output and the segments beside it. */
    static PassOutput pass(
            Origin origin,
            Collector<Tagged<BasebandChunk>> main,
            BiConsumer<OutputTag<Tagged<Segment>>, Tagged<Segment>> side) {
        return new PassOutput() {
            @Override
            public void segment(Segment segment) {
                side.accept(SEGMENTS, new Tagged<>(origin, segment));
            }

            @Override
            public void baseband(BasebandChunk chunk) {
                main.collect(new Tagged<>(origin, chunk));
            }
        };
    }
}
