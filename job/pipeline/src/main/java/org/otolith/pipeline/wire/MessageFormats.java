package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.FirstPath;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.segment.Spending;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.Charge;
import org.otolith.modem.stream.Clues;
import org.otolith.modem.waveform.Payload;

/** Writes and reads the bytes of segments, results and chunks. Each read method follows its write method. */
final class MessageFormats {
    private MessageFormats() {}

    static void writeSamples(WireOut out, SampleRange range) throws IOException {
        out.data.writeLong(range.from());
        out.data.writeLong(range.to());
    }

    static SampleRange readSamples(WireIn in) throws IOException {
        return new SampleRange(in.data.readLong(), in.data.readLong());
    }

    static void writeTime(WireOut out, TimeRange range) throws IOException {
        out.data.writeLong(range.fromMicros());
        out.data.writeLong(range.toMicros());
    }

    static TimeRange readTime(WireIn in) throws IOException {
        return new TimeRange(in.data.readLong(), in.data.readLong());
    }

    static void writeCandidate(WireOut out, Candidate candidate) throws IOException {
        out.data.writeInt(candidate.user());
        out.data.writeLong(candidate.sample());
        out.data.writeFloat(candidate.dopplerHz());
        out.data.writeFloat(candidate.strength());
    }

    static Candidate readCandidate(WireIn in) throws IOException {
        return new Candidate(in.data.readInt(), in.data.readLong(), in.data.readFloat(), in.data.readFloat());
    }

    static void writeDecoded(WireOut out, DecodedPacket packet) throws IOException {
        writeCandidate(out, packet.candidate());
        out.bytes(ByteBuffer.wrap(packet.payload().bytes()));
        out.data.writeDouble(packet.measurements().offsetS());
        out.data.writeFloat(packet.measurements().snrDb());
        out.data.writeFloat(packet.measurements().levelDbfs());
        out.data.writeFloat(packet.measurements().speedMps());
        out.data.writeFloat(packet.measurements().delaySpreadS());
        out.data.writeFloat(packet.measurements().fitSnrDb());
        writeFirstPath(out, packet.measurements().firstPath());
        out.data.writeBoolean(packet.rescued());
        LinkFormats.writeKind(out, packet.kind());
        LinkFormats.writeTaps(out, packet.taps());
    }

    static DecodedPacket readDecoded(WireIn in) throws IOException {
        Candidate candidate = readCandidate(in);
        return new DecodedPacket(
                candidate,
                Payload.of(in.bytes().array()),
                readMeasurements(in),
                in.data.readBoolean(),
                readKind(in, candidate),
                in.version >= 2 ? LinkFormats.readTaps(in) : FittedTaps.NONE);
    }

    /** Before version 3, the only SNR was that of the fit. */
    private static Measurements readMeasurements(WireIn in) throws IOException {
        double offsetS = in.data.readDouble();
        float snrDb = in.data.readFloat();
        return new Measurements(
                offsetS,
                snrDb,
                in.data.readFloat(),
                in.data.readFloat(),
                in.data.readFloat(),
                in.version >= 3 ? in.data.readFloat() : snrDb,
                readFirstPath(in));
    }

    static void writeFirstPath(WireOut out, FirstPath path) throws IOException {
        out.data.writeFloat(path.leadS());
        out.data.writeFloat(path.uncertaintyS());
    }

    static FirstPath readFirstPath(WireIn in) throws IOException {
        return in.version >= 3 ? new FirstPath(in.data.readFloat(), in.data.readFloat()) : FirstPath.UNKNOWN;
    }

    /** Version 2 wrote only whether it is an echo, and marked a predicted one by a strength of 0. */
    private static ArrivalKind readKind(WireIn in, Candidate candidate) throws IOException {
        ArrivalKind kind = in.version >= 2 ? LinkFormats.readKind(in) : ArrivalKind.MAIN;
        return in.version == 2 && kind.isEcho() && candidate.strength() == 0 ? ArrivalKind.PREDICTED_ECHO : kind;
    }

    static void writeSegment(WireOut out, Segment segment) throws IOException {
        writeSamples(out, segment.core());
        out.data.writeLong(segment.start());
        out.complex(segment.samples());
        out.list(segment.candidates(), MessageFormats::writeCandidate);
        out.list(segment.known(), MessageFormats::writeDecoded);
        out.list(segment.links(), LinkFormats::writeLink);
        out.text(segment.turn().name());
        out.data.writeInt(segment.allowance());
    }

    static Segment readSegment(WireIn in) throws IOException {
        return new Segment(
                readSamples(in),
                in.data.readLong(),
                in.complex(),
                in.list(MessageFormats::readCandidate),
                in.list(MessageFormats::readDecoded),
                LinkFormats.readLinks(in),
                in.version >= 3 ? Segment.Turn.valueOf(in.text()) : Segment.Turn.LAST,
                in.version >= 3 ? in.data.readInt() : Segment.UNLIMITED);
    }

    static void writeResult(WireOut out, SegmentResult result) throws IOException {
        out.data.writeLong(result.name());
        out.list(result.regenerated(), (o, regenerated) -> {
            writeDecoded(o, regenerated.packet());
            o.complex(regenerated.signal());
        });
        out.list(result.failed(), MessageFormats::writeCandidate);
        out.list(result.soundings(), LinkFormats::writeSounding);
        out.data.writeInt(result.wrongFrames());
        writeSamples(out, result.spending().core());
        out.data.writeInt(result.spending().work());
        out.data.writeBoolean(result.spending().cutShort());
    }

    static SegmentResult readResult(WireIn in) throws IOException {
        return new SegmentResult(
                in.data.readLong(),
                in.list(i -> new SegmentResult.Regenerated(readDecoded(i), i.complex())),
                in.list(MessageFormats::readCandidate),
                LinkFormats.readSoundings(in),
                in.data.readInt(),
                in.version >= 3
                        ? new Spending(readSamples(in), in.data.readInt(), in.data.readBoolean())
                        : Spending.NONE);
    }

    static void writeChunk(WireOut out, BasebandChunk chunk) throws IOException {
        out.data.writeLong(chunk.start());
        out.complex(chunk.samples());
        out.list(chunk.known(), MessageFormats::writeDecoded);
        out.list(chunk.soundings(), LinkFormats::writeSounding);
        writeClues(out, chunk.clues());
        writeCharges(out, chunk.charges());
        out.list(chunk.segments(), (o, name) -> o.data.writeLong(name));
        out.data.writeLong(chunk.settled());
        out.data.writeBoolean(chunk.last());
    }

    static BasebandChunk readChunk(WireIn in) throws IOException {
        return new BasebandChunk(
                in.data.readLong(),
                in.complex(),
                in.list(MessageFormats::readDecoded),
                LinkFormats.readSoundings(in),
                readClues(in),
                readCharges(in),
                in.list(i -> i.data.readLong()),
                in.data.readLong(),
                in.data.readBoolean());
    }

    static void writeClues(WireOut out, Clues clues) throws IOException {
        out.list(clues.candidates(), MessageFormats::writeCandidate);
        out.list(clues.clippings(), (o, clipping) -> {
            o.data.writeLong(clipping.sample());
            o.data.writeFloat(clipping.seconds());
        });
    }

    static Clues readClues(WireIn in) throws IOException {
        return in.version < 3
                ? Clues.none()
                : new Clues(
                        in.list(MessageFormats::readCandidate),
                        in.list(i -> new Clues.Clipping(i.data.readLong(), i.data.readFloat())));
    }

    static void writeCharges(WireOut out, List<Charge> charges) throws IOException {
        out.list(charges, (o, charge) -> {
            o.data.writeLong(charge.sample());
            o.data.writeInt(charge.work());
        });
    }

    static List<Charge> readCharges(WireIn in) throws IOException {
        return in.version < 3 ? List.of() : in.list(i -> new Charge(i.data.readLong(), i.data.readInt()));
    }
}
