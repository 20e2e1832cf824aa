package org.otolith.pipeline.wire;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.specific.SpecificRecord;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.link.LinkState;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.outbox.OutboxState;
import org.otolith.engine.pass.CancelState;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.position.PositionState;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Reject;
import org.otolith.schemas.Transmission;

/**
 * The types that the job sends between operators or keeps in state, each with its writer and reader. Checkpoints store
 * a type's name, so the name never changes, even if its class is renamed.
 */
public final class WireType<T> extends TypeInformation<T> {
    private static final long serialVersionUID = 1L;
    private static final Map<String, WireType<?>> BY_NAME = new HashMap<>();

    public static final WireType<RawRecord> RAW =
            define("raw", RawRecord.class, StreamFormats::writeRaw, StreamFormats::readRaw);
    public static final WireType<Block> BLOCK =
            define("block", Block.class, StreamFormats::writeBlock, StreamFormats::readBlock);
    public static final WireType<Tagged<Segment>> SEGMENT =
            tagged("segment", MessageFormats::writeSegment, MessageFormats::readSegment);
    public static final WireType<Tagged<SegmentResult>> RESULT =
            tagged("result", MessageFormats::writeResult, MessageFormats::readResult);
    public static final WireType<Tagged<PassMessage>> PASS_MESSAGE =
            tagged("relay", StreamFormats::writeMessage, StreamFormats::readMessage);
    public static final WireType<Tagged<PassOutcome>> OUTCOME =
            tagged("outcome", StreamFormats::writeOutcome, StreamFormats::readOutcome);
    public static final WireType<Packet> PACKET = avro("packet", Packet.class, RecordCodec.PACKETS);
    public static final WireType<HydrophoneStatus> STATUS = avro("status", HydrophoneStatus.class, RecordCodec.STATUS);
    public static final WireType<Reject> REJECT = avro("reject", Reject.class, RecordCodec.REJECTS);
    public static final WireType<FrontEndState> FRONT_END_STATE =
            state("intake-state", FrontEndState.class, FrontEndFormats::writeFrontEnd, FrontEndFormats::readFrontEnd);
    public static final WireType<CancelState> CANCEL_STATE =
            state("cancel-state", CancelState.class, StateFormats::writeCancel, StateFormats::readCancel);
    public static final WireType<OutboxState> OUTBOX_STATE =
            state("outbox-state", OutboxState.class, StateFormats::writeOutbox, StateFormats::readOutbox);

    public static final WireType<BlockNotice> BLOCK_NOTICE =
            define("entry", BlockNotice.class, ArrayFormats::writeNotice, ArrayFormats::readNotice);
    public static final WireType<Transmission> TRANSMISSION =
            avro("transmission", Transmission.class, RecordCodec.TRANSMISSIONS);
    public static final WireType<ArrayState<Timeline>> ARRAY_STATE =
            state("array-state", generic(ArrayState.class), ArrayFormats::writeArray, ArrayFormats::readArray);

    public static final WireType<NodeInput> NODE_INPUT =
            define("node-input", NodeInput.class, NodeFormats::writeInput, NodeFormats::readInput);
    public static final WireType<Reading> READING = avro("reading", Reading.class, RecordCodec.READINGS);
    public static final WireType<NodeStatus> NODE_STATUS = avro("node-status", NodeStatus.class, RecordCodec.NODES);
    public static final WireType<Coverage> COVERAGE =
            define("coverage", Coverage.class, NodeFormats::writeCoverage, NodeFormats::readCoverage);
    public static final WireType<NodeMemory> NODE_MEMORY =
            state("node-memory", NodeMemory.class, NodeFormats::writeMemory, NodeFormats::readMemory);

    public static final WireType<Link> LINK = avro("link", Link.class, RecordCodec.LINKS);
    public static final WireType<LinkState> LINK_STATE =
            state("link-state", LinkState.class, TallyFormats::writeState, TallyFormats::readState);

    public static final WireType<MessageUpdate> MESSAGE_UPDATE =
            define("message-update", MessageUpdate.class, PositionFormats::writeUpdate, PositionFormats::readUpdate);
    public static final WireType<Position> POSITION = avro("position", Position.class, RecordCodec.POSITIONS);
    public static final WireType<PositionState> POSITION_STATE =
            state("position-state", PositionState.class, PositionFormats::writeState, PositionFormats::readState);

    final String name;
    final transient WireOut.Writer<T> writer;
    final transient WireIn.Reader<T> reader;
    private final transient Class<T> type;
    final transient boolean mutable;

    private WireType(String name, Class<T> type, WireOut.Writer<T> writer, WireIn.Reader<T> reader, boolean mutable) {
        this.mutable = mutable;
        this.name = name;
        this.type = type;
        this.writer = writer;
        this.reader = reader;
        BY_NAME.put(name, this);
    }

    private static <T> WireType<T> define(
            String name, Class<T> type, WireOut.Writer<T> writer, WireIn.Reader<T> reader) {
        return new WireType<>(name, type, writer, reader, false);
    }

    /** State changes in place, so Flink must copy it while a checkpoint is being written. A message never does. */
    private static <T> WireType<T> state(
            String name, Class<T> type, WireOut.Writer<T> writer, WireIn.Reader<T> reader) {
        return new WireType<>(name, type, writer, reader, true);
    }

    @SuppressWarnings("unchecked") // A class literal has no type argument.
    private static <T> Class<T> generic(Class<? super T> type) {
        return (Class<T>) type;
    }

    private static <T> WireType<Tagged<T>> tagged(String name, WireOut.Writer<T> writer, WireIn.Reader<T> reader) {
        Class<Tagged<T>> type = generic(Tagged.class);
        return define(name, type, TaggedFormats.write(writer), TaggedFormats.readInFlight(reader));
    }

    private static <T extends SpecificRecord> WireType<T> avro(String name, Class<T> type, RecordCodec<T> codec) {
        return define(
                name,
                type,
                (out, record) -> out.bytes(ByteBuffer.wrap(codec.encode(record))),
                in -> codec.decode(in.bytes().array()));
    }

    static WireType<?> named(String name) {
        return Objects.requireNonNull(BY_NAME.get(name), () -> "This version of Otolith has no type \"" + name + "\".");
    }

    private Object readResolve() {
        return named(name);
    }

    @Override
    public TypeSerializer<T> createSerializer(SerializerConfig config) {
        return new WireSerializer<>(this, WireSnapshot.VERSION);
    }

    @Override
    public Class<T> getTypeClass() {
        return type;
    }

    @Override
    public boolean isBasicType() {
        return false;
    }

    @Override
    public boolean isTupleType() {
        return false;
    }

    @Override
    public boolean isKeyType() {
        return false;
    }

    @Override
    public int getArity() {
        return 1;
    }

    @Override
    public int getTotalFields() {
        return 1;
    }

    @Override
    public boolean canEqual(Object other) {
        return other instanceof WireType;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WireType<?> wire && name.equals(wire.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }
}
