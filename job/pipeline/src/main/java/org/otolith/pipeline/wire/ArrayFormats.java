package org.otolith.pipeline.wire;

import java.io.IOException;
import java.util.Map;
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
    }

    static ArrayState<Timeline> readArray(WireIn in) throws IOException {
        ArrayState<Timeline> state = new ArrayState<>();
        state.chunks.addAll(in.list(ArrayFormats::readChunk));
        state.early.addAll(in.list(ArrayFormats::readChunk));
        state.pending.addAll(in.list(ArrayFormats::readReception));
        state.sent.addAll(in.list(i -> i.list(ArrayFormats::readReception)));
        in.list(i -> Map.entry(i.text(), i.list(ArrayFormats::readInflow)))
                .forEach(own -> state.inflows.put(own.getKey(), own.getValue()));
        state.done.addAll(in.list(MessageFormats::readTime));
        state.heardMillis = in.data.readLong();
        state.timerMillis = in.optionalLong(0);
        for (int count = in.version >= 3 ? in.data.readInt() : 0; count > 0; count--) {
            LinkFormats.readMemory(in, state.links.computeIfAbsent(in.text(), name -> new LinkMemory()));
        }
        return state;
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
