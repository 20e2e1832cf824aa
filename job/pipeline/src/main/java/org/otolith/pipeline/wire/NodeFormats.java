package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.otolith.engine.node.Assembly;
import org.otolith.engine.node.Counters;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.Liveness;
import org.otolith.engine.node.Message;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.ReadingArchive;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.node.Repeats;
import org.otolith.engine.part.Part;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.NodeState;

/** Writes and reads the bytes of nodes' inputs and state, from version 2. Each read method follows its write method. */
final class NodeFormats {
    private static final List<Refusal> REFUSALS_SINCE_3 =
            List.of(Refusal.RESTARTED, Refusal.NO_ENTRY, Refusal.INCOMPLETE);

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
        writeArchive(out, memory.archive);
        out.list(memory.counters, NodeFormats::writeCounters);
        writeLiveness(out, memory.liveness);
        out.data.writeLong(memory.messages);
        out.data.writeLong(memory.refused(Refusal.FORGED));
        out.data.writeLong(memory.refused(Refusal.REPLAYED));
        out.nullable(memory.best, NodeFormats::writeReception);
        out.text(memory.reportedName);
        out.data.writeBoolean(memory.changed);
        out.optionalLong(memory.timerMillis);
        writeRepeats(out, memory.repeats);
        for (Refusal reason : REFUSALS_SINCE_3) {
            out.data.writeLong(memory.refused(reason));
        }
        out.list(memory.assemblies.open, NodeFormats::writeAssembly);
        writeArchive(out, memory.assemblies.past);
    }

    static NodeMemory readMemory(WireIn in) throws IOException {
        NodeMemory memory = new NodeMemory();
        memory.recent.addAll(in.list(NodeFormats::readMessage));
        readArchive(in, memory.archive);
        memory.counters.addAll(in.list(NodeFormats::readCounters));
        readLiveness(in, memory.liveness);
        memory.messages = in.data.readLong();
        readCount(in, memory, Refusal.FORGED);
        readCount(in, memory, Refusal.REPLAYED);
        memory.best = in.nullable(NodeFormats::readReception);
        memory.reportedName = in.text();
        memory.changed = in.data.readBoolean();
        memory.timerMillis = in.optionalLong(0);
        if (in.version >= 3) {
            readRepeats(in, memory.repeats);
            for (Refusal reason : REFUSALS_SINCE_3) {
                readCount(in, memory, reason);
            }
            memory.assemblies.open.addAll(in.list(NodeFormats::readAssembly));
            readArchive(in, memory.assemblies.past);
        }
        return memory;
    }

    private static void readCount(WireIn in, NodeMemory memory, Refusal reason) throws IOException {
        long count = in.data.readLong();
        if (count != 0) {
            memory.refused.put(reason, count);
        }
    }

    private static void writeArchive(WireOut out, ReadingArchive archive) throws IOException {
        ByteBuffer entries = ByteBuffer.allocate(Long.BYTES * archive.entries.length);
        entries.asLongBuffer().put(archive.entries);
        out.bytes(entries);
    }

    private static void readArchive(WireIn in, ReadingArchive archive) throws IOException {
        ByteBuffer entries = in.bytes();
        archive.entries = new long[entries.remaining() / Long.BYTES];
        entries.asLongBuffer().get(archive.entries);
    }

    private static void writeAssembly(WireOut out, Assembly assembly) throws IOException {
        out.data.writeInt(assembly.series.number());
        out.data.writeInt(assembly.series.needed());
        out.data.writeLong(assembly.series.key());
        out.nullable(assembly.series.firstCounter(), (o, counter) -> o.data.writeInt(counter));
        out.text(assembly.state.name());
        out.data.writeLong(assembly.cameMillis);
        out.list(assembly.pieces, (o, piece) -> {
            o.bytes(ByteBuffer.wrap(piece.part().data()));
            o.list(piece.receptions(), NodeFormats::writeReception);
        });
    }

    private static Assembly readAssembly(WireIn in) throws IOException {
        Assembly assembly = new Assembly(
                new Assembly.Series(
                        in.data.readInt(), in.data.readInt(), in.data.readLong(), in.nullable(i -> i.data.readInt())),
                Assembly.State.valueOf(in.text()));
        assembly.cameMillis = in.data.readLong();
        assembly.pieces.addAll(
                in.list(i -> new Assembly.Piece(Part.of(i.bytes().array()), i.list(NodeFormats::readReception))));
        return assembly;
    }

    private static void writeRepeats(WireOut out, Repeats repeats) throws IOException {
        out.list(repeats.hydrophones, WireOut::text);
        ByteBuffer masks = ByteBuffer.allocate(Integer.BYTES * repeats.heardBy.length);
        masks.asIntBuffer().put(repeats.heardBy);
        out.bytes(masks);
        out.list(repeats.waiting, (o, repeat) -> {
            o.data.writeInt(repeat.heardBy());
            o.data.writeLong(repeat.micros());
            o.data.writeLong(repeat.offsetMicros());
            o.data.writeLong(repeat.cameMillis());
            o.data.writeBoolean(repeat.excused());
        });
    }

    private static void readRepeats(WireIn in, Repeats repeats) throws IOException {
        repeats.hydrophones.addAll(in.list(WireIn::text));
        ByteBuffer masks = in.bytes();
        repeats.heardBy = new int[masks.remaining() / Integer.BYTES];
        masks.asIntBuffer().get(repeats.heardBy);
        repeats.waiting.addAll(in.list(i -> new Repeats.Repeat(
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
        out.data.writeBoolean(message.known);
        out.list(message.copies, NodeFormats::writeReception);
    }

    private static Message readMessage(WireIn in) throws IOException {
        Message message = new Message(in.data.readLong());
        message.receptions.addAll(in.list(NodeFormats::readReception));
        message.released = in.data.readBoolean();
        if (in.version >= 3) {
            message.accepted = in.nullable(i -> new Message.Accepted(i.text(), i.nullable(j -> j.data.readDouble())));
            message.known = in.data.readBoolean();
            message.copies.addAll(in.list(NodeFormats::readReception));
        }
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
        writePairs(out, counters.ranges);
        out.data.writeInt(counters.taken);
        writePairs(out, counters.lowest);
        out.data.writeInt(counters.archivedAbove);
        out.data.writeInt(counters.highestAtHalf);
        out.nullable(counters.reused, (o, counter) -> o.data.writeInt(counter));
    }

    private static Counters readCounters(WireIn in) throws IOException {
        Counters counters = new Counters(in.data.readLong());
        readPairs(in, counters.ranges);
        counters.taken = in.data.readInt();
        if (in.version >= 3) {
            readPairs(in, counters.lowest);
            counters.archivedAbove = in.data.readInt();
            counters.highestAtHalf = in.data.readInt();
            counters.reused = in.nullable(i -> i.data.readInt());
        } else {
            counters.archivedAbove = counters.highest();
            counters.highestAtHalf = counters.highest();
        }
        return counters;
    }

    private static void writePairs(WireOut out, Map<Integer, Integer> pairs) throws IOException {
        out.list(pairs.entrySet(), (o, pair) -> {
            o.data.writeInt(pair.getKey());
            o.data.writeInt(pair.getValue());
        });
    }

    private static void readPairs(WireIn in, Map<Integer, Integer> pairs) throws IOException {
        in.into(pairs, i -> i.data.readInt(), i -> i.data.readInt());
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
