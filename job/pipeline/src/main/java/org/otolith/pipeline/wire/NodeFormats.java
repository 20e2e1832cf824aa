package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.otolith.engine.node.Counters;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.FrameCopies;
import org.otolith.engine.node.Liveness;
import org.otolith.engine.node.Message;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeReception;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.NodeState;

/** Writes and reads the bytes of nodes' inputs and state, from version 2. Each read method follows its write method. */
final class NodeFormats {
    private NodeFormats() {}

    /** It starts with its version, since an unaligned checkpoint stores it with no snapshot. */
    static void writeInput(WireOut out, NodeInput input) throws IOException {
        out.data.writeInt(WireSnapshot.VERSION);
        out.data.writeBoolean(input instanceof NodeReception);
        if (input instanceof NodeReception reception) {
            writeReception(out, reception);
        } else {
            out.data.writeInt(input.user());
        }
    }

    static NodeInput readInput(WireIn unversioned) throws IOException {
        WireIn in = new WireIn(unversioned.data, WireSnapshot.readable(unversioned.data.readInt()));
        return in.data.readBoolean() ? readReception(in) : new NodeInput.RollCall(in.data.readInt());
    }

    static void writeCoverage(WireOut out, Coverage coverage) throws IOException {
        out.list(coverage.ranges(), MessageFormats::writeTime);
        out.data.writeLong(coverage.reportedMillis());
    }

    static Coverage readCoverage(WireIn in) throws IOException {
        return new Coverage(in.list(MessageFormats::readTime), in.data.readLong());
    }

    static void writeMemory(WireOut out, NodeMemory memory) throws IOException {
        out.list(memory.recent, NodeFormats::writeMessage);
        ByteBuffer archive = ByteBuffer.allocate(Long.BYTES * memory.archive.entries.length);
        archive.asLongBuffer().put(memory.archive.entries);
        out.bytes(archive);
        out.list(memory.counters, NodeFormats::writeCounters);
        writeLiveness(out, memory.liveness);
        out.data.writeLong(memory.messages);
        out.data.writeLong(memory.forged);
        out.data.writeLong(memory.replayed);
        out.nullable(memory.best, NodeFormats::writeReception);
        out.text(memory.reportedName);
        out.data.writeBoolean(memory.changed);
        out.optionalLong(memory.timerMillis);
        writeCopies(out, memory.copies);
    }

    static NodeMemory readMemory(WireIn in) throws IOException {
        NodeMemory memory = new NodeMemory();
        memory.recent.addAll(in.list(NodeFormats::readMessage));
        ByteBuffer archive = in.bytes();
        memory.archive.entries = new long[archive.remaining() / Long.BYTES];
        archive.asLongBuffer().get(memory.archive.entries);
        memory.counters.addAll(in.list(NodeFormats::readCounters));
        readLiveness(in, memory.liveness);
        memory.messages = in.data.readLong();
        memory.forged = in.data.readLong();
        memory.replayed = in.data.readLong();
        memory.best = in.nullable(NodeFormats::readReception);
        memory.reportedName = in.text();
        memory.changed = in.data.readBoolean();
        memory.timerMillis = in.optionalLong(0);
        if (in.version >= 3) {
            readCopies(in, memory.copies);
        }
        return memory;
    }

    private static void writeCopies(WireOut out, FrameCopies copies) throws IOException {
        out.list(copies.hydrophones, WireOut::text);
        ByteBuffer masks = ByteBuffer.allocate(Integer.BYTES * copies.heardBy.length);
        masks.asIntBuffer().put(copies.heardBy);
        out.bytes(masks);
        out.list(copies.copies, (o, copy) -> {
            o.data.writeInt(copy.heardBy());
            o.data.writeLong(copy.micros());
            o.data.writeLong(copy.offsetMicros());
            o.data.writeLong(copy.cameMillis());
            o.data.writeBoolean(copy.excused());
        });
    }

    private static void readCopies(WireIn in, FrameCopies copies) throws IOException {
        copies.hydrophones.addAll(in.list(WireIn::text));
        ByteBuffer masks = in.bytes();
        copies.heardBy = new int[masks.remaining() / Integer.BYTES];
        masks.asIntBuffer().get(copies.heardBy);
        copies.copies.addAll(in.list(i -> new FrameCopies.Copy(
                i.data.readInt(), i.data.readLong(), i.data.readLong(), i.data.readLong(), i.data.readBoolean())));
    }

    private static void writeMessage(WireOut out, Message message) throws IOException {
        out.data.writeLong(message.cameMillis);
        out.list(message.receptions, NodeFormats::writeReception);
        out.data.writeBoolean(message.released);
        out.nullable(message.accepted, (o, accepted) -> {
            o.text(accepted.id());
            o.nullable(accepted.depthM(), (p, depthM) -> p.data.writeDouble(depthM));
        });
    }

    private static Message readMessage(WireIn in) throws IOException {
        Message message = new Message(in.data.readLong());
        message.receptions.addAll(in.list(NodeFormats::readReception));
        message.released = in.data.readBoolean();
        message.accepted = in.version >= 3
                ? in.nullable(i -> new Message.Accepted(i.text(), i.nullable(j -> j.data.readDouble())))
                : null;
        return message;
    }

    private static void writeReception(WireOut out, NodeReception reception) throws IOException {
        out.data.writeInt(reception.user());
        out.bytes(ByteBuffer.wrap(reception.payload().bytes()));
        out.text(reception.hydrophone());
        out.nullable(reception.time(), WireOut::instant);
        out.text(reception.run());
        out.data.writeDouble(reception.offsetS());
        out.data.writeFloat(reception.snrDb());
        out.data.writeBoolean(reception.alone());
        MessageFormats.writeFirstPath(out, reception.firstPath());
    }

    private static NodeReception readReception(WireIn in) throws IOException {
        return new NodeReception(
                in.data.readInt(),
                Payload.of(in.bytes().array()),
                in.text(),
                in.nullable(WireIn::instant),
                in.text(),
                in.data.readDouble(),
                in.data.readFloat(),
                in.data.readBoolean(),
                MessageFormats.readFirstPath(in));
    }

    private static void writeCounters(WireOut out, Counters counters) throws IOException {
        out.data.writeLong(counters.key);
        out.list(counters.ranges.entrySet(), (o, range) -> {
            o.data.writeInt(range.getKey());
            o.data.writeInt(range.getValue());
        });
        out.data.writeInt(counters.taken);
    }

    private static Counters readCounters(WireIn in) throws IOException {
        Counters counters = new Counters(in.data.readLong());
        in.list(i -> Map.entry(i.data.readInt(), i.data.readInt()))
                .forEach(range -> counters.ranges.put(range.getKey(), range.getValue()));
        counters.taken = in.data.readInt();
        return counters;
    }

    private static void writeLiveness(WireOut out, Liveness liveness) throws IOException {
        out.text(liveness.state.name());
        out.list(liveness.listeners, WireOut::text);
        out.list(liveness.unjudgedMicros, (o, micros) -> o.data.writeLong(micros));
        out.nullable(liveness.silence, (o, silence) -> {
            o.data.writeLong(silence.lastHeardMicros());
            o.data.writeLong(silence.judgedMicros());
            o.data.writeLong(silence.listenedMicros());
        });
        out.nullable(liveness.round, (o, round) -> {
            o.data.writeLong(round.beganMillis());
            o.optionalLong(round.reachedMicros());
        });
    }

    private static void readLiveness(WireIn in, Liveness liveness) throws IOException {
        liveness.state = NodeState.valueOf(in.text());
        liveness.listeners.addAll(in.list(WireIn::text));
        liveness.unjudgedMicros.addAll(in.list(i -> i.data.readLong()));
        liveness.silence = in.nullable(
                i -> new Liveness.Silence(i.data.readLong(), i.data.readLong(), i.data.readLong()),
                silence -> silence.lastHeardMicros() == Long.MIN_VALUE);
        liveness.round = in.nullable(
                i -> new Liveness.Round(i.data.readLong(), i.optionalLong(Long.MIN_VALUE)),
                round -> round.beganMillis() == 0);
    }
}
