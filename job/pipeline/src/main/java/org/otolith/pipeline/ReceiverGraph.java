package org.otolith.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.operator.ArrayOperator;
import org.otolith.pipeline.operator.CancelFunction;
import org.otolith.pipeline.operator.ClockFunction;
import org.otolith.pipeline.operator.DecodeFunction;
import org.otolith.pipeline.operator.FrontEndFunction;
import org.otolith.pipeline.operator.LinkFunction;
import org.otolith.pipeline.operator.OutboxFunction;
import org.otolith.pipeline.operator.ParseFunction;
import org.otolith.pipeline.operator.SideOutputs;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reject;
import org.otolith.schemas.Transmission;

/**
 * The receiver as a dataflow. Flink has no iterations, so signal cancellation is unrolled: one Decode and one Cancel
 * for each pass. A plain graph keeps checkpoints and back-pressure whole.
 *
 * <pre>
 * records → Parse → FrontEnd ──baseband──────────→ Cancel 1 ──baseband──────────→ Cancel 2 …
 *                      └─segments→ Decode ×P ──────┘  └─segments→ Decode ×P ──────┘
 *                                                every Cancel → Outbox → packets → Clocks
 * </pre>
 *
 * @param transmissions from the arrays, which follow the last Cancel; with none configured the graph has no such part
 * @param links from an operator that follows the last Cancel too, if they are asked for
 */
record ReceiverGraph(
        SingleOutputStreamOperator<Packet> packets,
        DataStream<HydrophoneStatus> statuses,
        DataStream<Reject> rejects,
        Optional<SingleOutputStreamOperator<Transmission>> transmissions,
        Optional<DataStream<Link>> links) {
    static ReceiverGraph of(DataStream<RawRecord> records, ReceiverSettings settings, StreamSettings stream) {
        SingleOutputStreamOperator<Block> blocks =
                named("parse", records.process(new ParseFunction(settings.profile(), stream.arrays()), WireType.BLOCK));
        SingleOutputStreamOperator<Tagged<PassMessage>> baseband = named(
                "front-end",
                blocks.keyBy(block -> block.origin().hydrophone(), Types.STRING)
                        .process(new FrontEndFunction(settings, stream), WireType.PASS_MESSAGE));
        List<DataStream<Tagged<PassOutcome>>> outcomes = new ArrayList<>();
        for (int pass = 1; pass <= settings.iterations().signal(); pass++) {
            DataStream<Tagged<SegmentResult>> results = named(
                    "decode-" + pass,
                    baseband.getSideOutput(SideOutputs.SEGMENTS)
                            .rebalance()
                            .map(new DecodeFunction(settings), WireType.RESULT));
            baseband = named(
                    "cancel-" + pass,
                    baseband.connect(results)
                            .keyBy(Tagged::hydrophone, Tagged::hydrophone, Types.STRING)
                            .process(new CancelFunction(settings, stream, pass), WireType.PASS_MESSAGE));
            outcomes.add(baseband.getSideOutput(SideOutputs.OUTCOMES));
        }
        SingleOutputStreamOperator<Packet> packets = named(
                "outbox",
                outcomes.stream()
                        .reduce((a, b) -> a.union(b))
                        .orElseThrow()
                        .keyBy(Tagged::hydrophone, Types.STRING)
                        .process(new OutboxFunction(settings, stream), WireType.PACKET));
        named("clocks", packets.global().process(new ClockFunction(stream), WireType.PACKET));
        return new ReceiverGraph(
                packets,
                baseband.getSideOutput(SideOutputs.STATUS),
                blocks.getSideOutput(SideOutputs.REJECTS),
                stream.arrays().isEmpty()
                        ? Optional.empty()
                        : Optional.of(
                                arrays(blocks.getSideOutput(SideOutputs.BLOCK_NOTICES), baseband, settings, stream)),
                stream.links()
                        ? Optional.of(links(baseband.getSideOutput(SideOutputs.FOR_LINKS), settings, stream))
                        : Optional.empty());
    }

    private static DataStream<Link> links(
            DataStream<Tagged<PassMessage>> residuals, ReceiverSettings settings, StreamSettings stream) {
        return named(
                "link",
                residuals
                        .keyBy(Tagged::hydrophone, Types.STRING)
                        .process(new LinkFunction(settings, stream), WireType.LINK));
    }

    private static SingleOutputStreamOperator<Transmission> arrays(
            DataStream<BlockNotice> notices,
            DataStream<Tagged<PassMessage>> residuals,
            ReceiverSettings settings,
            StreamSettings stream) {
        ArraySet arrays = stream.arrays();
        return named(
                "arrays",
                notices.connect(residuals)
                        .keyBy(
                                notice -> arrays.keyOf(notice.hydrophone()),
                                residual -> arrays.keyOf(residual.hydrophone()),
                                Types.STRING)
                        .transform("arrays", WireType.TRANSMISSION, new ArrayOperator(settings, stream)));
    }

    /** A checkpoint finds an operator's state by this name, so it never changes. */
    static <T> SingleOutputStreamOperator<T> named(String name, SingleOutputStreamOperator<T> operator) {
        return operator.uid(name).name(name);
    }
}
