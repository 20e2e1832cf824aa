package org.otolith.pipeline.wire;

import java.io.IOException;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.array.ArrayState;
import org.otolith.modem.array.Reception;
import org.otolith.modem.array.ResidualChunk;
import org.otolith.modem.link.LinkMemory;

/** Writes and reads the bytes of an array's input and state. Each read method follows its write method. */
final class ArrayFormats {
    private ArrayFormats() {}

    static void writeNotice(WireOut out, BlockNotice notice) throws IOException {
        out.text(notice.hydrophone());
        MessageFormats.writeTime(out, notice.range());
    }

    static BlockNotice readNotice(WireIn in) throws IOException {
        return new BlockNotice(in.text(), MessageFormats.readTime(in));
    }

    static void writeArray(WireOut out, ArrayState<Timeline> state) throws IOException {
        out.list(state.chunks, ArrayFormats::writeChunk);
        out.list(state.early, ArrayFormats::writeChunk);
        out.list(state.pending, ArrayFormats::writeReception);
        out.list(state.sent, (o, sent) -> o.list(sent, ArrayFormats::writeReception));
        out.list(state.inflows.entrySet(), (o, own) -> {
            o.text(own.getKey());
            o.list(own.getValue(), ArrayFormats::writeInflow);
        });
        out.list(state.done, MessageFormats::writeTime);
        out.data.writeLong(state.heardMillis);
        out.optionalLong(state.timerMillis);
        out.list(state.links.entrySet(), (o, own) -> {
            o.text(own.getKey());
            LinkFormats.writeMemory(o, own.getValue());
        });
        writeClocks(out, state);
    }

    static ArrayState<Timeline> readArray(WireIn in) throws IOException {
        ArrayState<Timeline> state = new ArrayState<>();
        state.chunks.addAll(in.list(ArrayFormats::readChunk));
        state.early.addAll(in.list(ArrayFormats::readChunk));
        state.pending.addAll(in.list(ArrayFormats::readReception));
        state.sent.addAll(in.list(i -> i.list(ArrayFormats::readReception)));
        in.into(state.inflows, WireIn::text, i -> i.list(ArrayFormats::readInflow));
        state.done.addAll(in.list(MessageFormats::readTime));
        state.heardMillis = in.data.readLong();
        state.timerMillis = in.optionalLong(0);
        for (int count = in.version >= 3 ? in.data.readInt() : 0; count > 0; count--) {
            LinkFormats.readMemory(in, state.links.computeIfAbsent(in.text(), name -> new LinkMemory()));
        }
        if (in.version >= 3) {
            readClocks(in, state);
        }
        return state;
    }

    private static void writeClocks(WireOut out, ArrayState<Timeline> state) throws IOException {
        out.list(state.members.entrySet(), (o, own) -> {
            o.text(own.getKey());
            writeMember(o, own.getValue());
        });
        out.list(state.heard, (o, heard) -> {
            o.data.writeLong(heard.content());
            o.data.writeLong(heard.micros());
            o.data.writeLong(heard.members());
        });
        out.list(state.votes.entrySet(), (o, own) -> {
            o.text(own.getKey());
            o.data.writeInt(own.getValue().count());
            o.data.writeLong(own.getValue().aheadMicros());
        });
    }

    private static void readClocks(WireIn in, ArrayState<Timeline> state) throws IOException {
        in.into(state.members, WireIn::text, ArrayFormats::readMember);
        state.heard.addAll(in.list(i -> new ArrayState.Heard(i.data.readLong(), i.data.readLong(), i.data.readLong())));
        in.into(state.votes, WireIn::text, i -> new ArrayState.Votes(i.data.readInt(), i.data.readLong()));
    }

    private static void writeMember(WireOut out, ArrayState.Member member) throws IOException {
        MessageFormats.writeTime(out, member.span());
        out.data.writeLong(member.turnMicros());
        out.data.writeBoolean(member.agreed());
        out.nullable(member.stray(), (o, stray) -> {
            MessageFormats.writeTime(o, stray.range());
            MessageFormats.writeTime(o, stray.steady());
            o.data.writeLong(stray.aheadMicros());
            o.data.writeBoolean(stray.leftOut());
        });
        out.list(member.leftOut(), MessageFormats::writeTime);
    }

    private static ArrayState.Member readMember(WireIn in) throws IOException {
        return new ArrayState.Member(
                MessageFormats.readTime(in),
                in.data.readLong(),
                in.data.readBoolean(),
                in.nullable(i -> new ArrayState.Stray(
                        MessageFormats.readTime(i),
                        MessageFormats.readTime(i),
                        i.data.readLong(),
                        i.data.readBoolean())),
                in.list(MessageFormats::readTime));
    }

    private static void writeChunk(WireOut out, ResidualChunk<Timeline> chunk) throws IOException {
        out.text(chunk.hydrophone());
        out.data.writeLong(chunk.run());
        out.data.writeLong(chunk.epochMicros());
        out.optionalLong(chunk.flush());
        MessageFormats.writeChunk(out, chunk.baseband());
        StreamFormats.writeTimeline(out, chunk.label());
    }

    private static ResidualChunk<Timeline> readChunk(WireIn in) throws IOException {
        return new ResidualChunk<>(
                in.text(),
                in.data.readLong(),
                in.data.readLong(),
                in.optionalLong(0),
                MessageFormats.readChunk(in),
                StreamFormats.readTimeline(in));
    }

    private static void writeReception(WireOut out, Reception<Timeline> reception) throws IOException {
        out.text(reception.hydrophone());
        out.data.writeLong(reception.run());
        out.data.writeLong(reception.micros());
        MessageFormats.writeDecoded(out, reception.packet());
        out.data.writeBoolean(reception.alone());
        StreamFormats.writeTimeline(out, reception.label());
    }

    private static Reception<Timeline> readReception(WireIn in) throws IOException {
        return new Reception<>(
                in.text(),
                in.data.readLong(),
                in.data.readLong(),
                MessageFormats.readDecoded(in),
                in.data.readBoolean(),
                StreamFormats.readTimeline(in));
    }

    private static void writeInflow(WireOut out, ArrayState.Inflow inflow) throws IOException {
        MessageFormats.writeTime(out, inflow.range());
        out.data.writeLong(inflow.deliveredMicros());
        out.data.writeBoolean(inflow.ended());
    }

    private static ArrayState.Inflow readInflow(WireIn in) throws IOException {
        return new ArrayState.Inflow(MessageFormats.readTime(in), in.data.readLong(), in.data.readBoolean());
    }
}
