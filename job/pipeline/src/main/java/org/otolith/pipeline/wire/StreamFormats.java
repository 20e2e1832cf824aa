package org.otolith.pipeline.wire;

import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.PassOutcome;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.array.TimeRange;
import org.otolith.recording.SampleEncoding;

/** Writes and reads the bytes of blocks, timelines and pass messages. Each read method follows its write method. */
final class StreamFormats {
    private StreamFormats() {}

    static void writeTimeline(WireOut out, Timeline timeline) throws IOException {
        out.list(timeline.marks(), (o, mark) -> {
            o.data.writeDouble(mark.fromS());
            writeOrigin(o, mark.origin());
            o.optionalDouble(mark.driftPpm());
        });
    }

    static Timeline readTimeline(WireIn in) throws IOException {
        return readTimeline(in, in.data.readInt());
    }

    /** A timeline whose count of marks has been read already. */
    static Timeline readTimeline(WireIn in, int marks) throws IOException {
        return new Timeline(in.list(
                marks,
                i -> new Timeline.Mark(
                        i.data.readDouble(),
                        readOrigin(i),
                        i.version >= 3 ? i.optionalDouble() : OptionalDouble.of(0))));
    }

    private static void writeOrigin(WireOut out, Origin origin) throws IOException {
        out.text(origin.hydrophone());
        out.text(origin.run());
        out.nullable(origin.start(), WireOut::instant);
        out.nullable(origin.source(), (o, source) -> {
            o.text(source.file());
            o.data.writeInt(source.channel());
            o.text(source.id());
            o.data.writeDouble(source.startS());
        });
    }

    private static Origin readOrigin(WireIn in) throws IOException {
        return new Origin(
                in.text(),
                in.text(),
                in.nullable(WireIn::instant),
                in.nullable(i -> new Origin.Source(i.text(), i.data.readInt(), i.text(), i.data.readDouble())));
    }

    static void writeRaw(WireOut out, RawRecord record) throws IOException {
        out.text(record.topic());
        out.data.writeInt(record.partition());
        out.data.writeLong(record.offset());
        out.bytes(record.value());
    }

    static RawRecord readRaw(WireIn in) throws IOException {
        return new RawRecord(in.text(), in.data.readInt(), in.data.readLong(), in.bytes());
    }

    static void writeBlock(WireOut out, Block block) throws IOException {
        writeOrigin(out, block.origin());
        out.data.writeLong(block.firstSample());
        out.data.writeInt(block.sampleRateHz());
        out.text(block.encoding().name());
        out.bytes(block.samples());
        out.data.writeBoolean(block.last());
        out.nullable(block.baseband(), (o, scaling) -> {
            o.data.writeInt(scaling.carrierHz());
            o.data.writeFloat(scaling.scale());
            o.data.writeFloat(scaling.clippedShare());
        });
    }

    static Block readBlock(WireIn in) throws IOException {
        return new Block(
                readOrigin(in),
                in.data.readLong(),
                in.data.readInt(),
                SampleEncoding.valueOf(in.text()),
                in.bytes(),
                in.data.readBoolean(),
                in.nullable(i -> new Block.Scaling(i.data.readInt(), i.data.readFloat(), i.data.readFloat())));
    }

    static void writeMessage(WireOut out, PassMessage message) throws IOException {
        if (message instanceof PassMessage.Samples samples) {
            out.data.writeByte(0);
            MessageFormats.writeChunk(out, samples.chunk());
        } else if (message instanceof PassMessage.Status sent) {
            out.data.writeByte(1);
            WireType.STATUS.writer.write(out, sent.status());
        } else if (message instanceof PassMessage.Progress progress) {
            out.data.writeByte(2);
            writeSectionProgress(out, progress);
        } else if (message instanceof PassMessage.Forget) {
            out.data.writeByte(3);
        }
    }

    static PassMessage readMessage(WireIn in) throws IOException {
        return switch (in.data.readByte()) {
            case 0 -> new PassMessage.Samples(MessageFormats.readChunk(in));
            case 1 -> new PassMessage.Status(WireType.STATUS.reader.read(in));
            case 3 -> new PassMessage.Forget();
            default -> readSectionProgress(in);
        };
    }

    static void writeOutcome(WireOut out, PassOutcome outcome) throws IOException {
        if (outcome instanceof PassOutcome.Found found) {
            out.data.writeByte(0);
            WireType.PACKET.writer.write(out, found.packet());
            MessageFormats.writeFirstPath(out, found.firstPath());
        } else if (outcome instanceof PassOutcome.Progress progress) {
            out.data.writeByte(1);
            writeProgress(out, progress);
        }
    }

    static PassOutcome readOutcome(WireIn in) throws IOException {
        return in.data.readByte() == 0
                ? new PassOutcome.Found(WireType.PACKET.reader.read(in), MessageFormats.readFirstPath(in))
                : readProgress(in);
    }

    static void writeProgress(WireOut out, PassOutcome.Progress progress) throws IOException {
        out.data.writeInt(progress.pass());
        writeSectionProgress(out, progress.section());
    }

    static PassOutcome.Progress readProgress(WireIn in) throws IOException {
        return new PassOutcome.Progress(in.data.readInt(), readSectionProgress(in));
    }

    private static void writeSectionProgress(WireOut out, PassMessage.Progress progress) throws IOException {
        out.optionalDouble(progress.pendingFromS());
        out.list(progress.nearBoundaries(), MessageFormats::writeTime);
    }

    private static PassMessage.Progress readSectionProgress(WireIn in) throws IOException {
        return new PassMessage.Progress(
                in.optionalDouble(), in.version >= 2 ? in.list(StreamFormats::readOffsets) : List.of());
    }

    /** Version 2 wrote milliseconds. */
    private static TimeRange readOffsets(WireIn in) throws IOException {
        TimeUnit unit = in.version >= 3 ? TimeUnit.MICROSECONDS : TimeUnit.MILLISECONDS;
        return new TimeRange(unit.toMicros(in.data.readLong()), unit.toMicros(in.data.readLong()));
    }
}
