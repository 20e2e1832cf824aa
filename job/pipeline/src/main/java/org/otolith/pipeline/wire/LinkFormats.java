package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import org.otolith.engine.pass.KeptLinks;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.LinkMemory;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.FittedTaps;

/** Writes and reads the bytes of link memory, which version 1 lacks. Each read method follows its write method. */
final class LinkFormats {
    /** By their stored numbers. */
    private static final List<ArrivalKind> KINDS =
            List.of(ArrivalKind.MAIN, ArrivalKind.DETECTED_ECHO, ArrivalKind.PREDICTED_ECHO);

    /** Most of a profile is noise, whose codes are the 15 from this one on. Each of those takes half a byte. */
    private static final int LEAST_SHORT_CODE = -8;

    /** The half byte that stands for the next of the other codes. */
    private static final int LONG_CODE = 15;

    private LinkFormats() {}

    static void writeTaps(WireOut out, FittedTaps taps) throws IOException {
        out.bytes(ByteBuffer.wrap(taps.places().toByteArray()));
        out.shortFloats(taps.gains());
        out.data.writeFloat(taps.saturation());
    }

    static FittedTaps readTaps(WireIn in) throws IOException {
        return new FittedTaps(BitSet.valueOf(in.bytes()), in.shortFloats(), in.version >= 3 ? in.data.readFloat() : 0);
    }

    static void writeMemory(WireOut out, LinkMemory memory) throws IOException {
        out.list(memory.links, LinkFormats::writeLink);
        out.list(memory.waiting, LinkFormats::writeSounding);
    }

    static void readMemory(WireIn in, LinkMemory memory) throws IOException {
        memory.links.addAll(readLinks(in));
        memory.waiting.addAll(readSoundings(in));
    }

    static void writeKept(WireOut out, KeptLinks kept) throws IOException {
        out.list(kept.links, LinkFormats::writeLink);
        out.nullable(kept.temporary, (o, temporary) -> {
            o.data.writeLong(temporary.section());
            o.optionalLong(temporary.flush());
            o.list(temporary.links(), LinkFormats::writeLink);
        });
    }

    static void readKept(WireIn in, KeptLinks kept) throws IOException {
        if (in.version >= 3) {
            kept.links = readLinks(in);
            kept.temporary =
                    in.nullable(i -> new KeptLinks.Temporary(i.data.readLong(), i.optionalLong(0), readLinks(i)));
        }
    }

    static void writeSounding(WireOut out, Sounding sounding) throws IOException {
        out.data.writeInt(sounding.user());
        out.data.writeLong(sounding.sample());
        out.data.writeInt(sounding.lagSamples());
        writeKind(out, sounding.kind());
        writeProfile(out, sounding.profile());
    }

    static List<Sounding> readSoundings(WireIn in) throws IOException {
        return in.version < 2 ? List.of() : in.list(LinkFormats::readSounding);
    }

    private static Sounding readSounding(WireIn in) throws IOException {
        int user = in.data.readInt();
        long sample = in.data.readLong();
        int lagSamples = in.data.readInt();
        return new Sounding(user, sample, readKind(in, lagSamples), lagSamples, readProfile(in));
    }

    static void writeLink(WireOut out, LinkProfile link) throws IOException {
        out.data.writeInt(link.user());
        out.data.writeInt(link.lagSamples());
        writeKind(out, link.kind());
        writeProfile(out, link.profile());
        out.data.writeFloat(link.weight());
        out.data.writeFloat(link.trust());
    }

    static List<LinkProfile> readLinks(WireIn in) throws IOException {
        return in.version < 2 ? List.of() : in.list(LinkFormats::readLink);
    }

    private static LinkProfile readLink(WireIn in) throws IOException {
        int user = in.data.readInt();
        int lagSamples = in.data.readInt();
        return new LinkProfile(
                user, readKind(in, lagSamples), lagSamples, readProfile(in), in.data.readFloat(), in.data.readFloat());
    }

    static void writeKind(WireOut out, ArrivalKind kind) throws IOException {
        out.data.writeByte(KINDS.indexOf(kind));
    }

    static ArrivalKind readKind(WireIn in) throws IOException {
        return KINDS.get(in.data.readByte());
    }

    /** In version 2, any lag but 0 meant an echo. */
    private static ArrivalKind readKind(WireIn in, int lagSamples) throws IOException {
        return in.version >= 3 ? readKind(in) : KINDS.get(lagSamples == 0 ? 0 : 1);
    }

    private static void writeProfile(WireOut out, DelayProfile profile) throws IOException {
        writeCodes(out, profile.codes());
        out.data.writeInt(profile.taps());
        out.data.writeFloat(profile.error());
    }

    private static DelayProfile readProfile(WireIn in) throws IOException {
        return new DelayProfile(
                in.version >= 3 ? readCodes(in) : in.bytes().array(), in.data.readInt(), in.data.readFloat());
    }

    private static void writeCodes(WireOut out, byte[] codes) throws IOException {
        byte[] halves = new byte[(codes.length + 1) / 2];
        ByteBuffer others = ByteBuffer.allocate(codes.length);
        for (int i = 0; i < codes.length; i++) {
            int half = Math.min(LONG_CODE, (codes[i] - LEAST_SHORT_CODE) & 0xFF);
            halves[i / 2] |= (byte) (half << (i % 2 * 4));
            if (half == LONG_CODE) {
                others.put(codes[i]);
            }
        }
        out.data.writeInt(codes.length);
        out.bytes(ByteBuffer.wrap(halves));
        out.bytes(others.flip());
    }

    private static byte[] readCodes(WireIn in) throws IOException {
        int count = in.data.readInt();
        ByteBuffer halves = in.bytes();
        ByteBuffer others = in.bytes();
        if (halves.remaining() != (count + 1L) / 2) {
            throw new IOException("A link's stored delay profile is damaged.");
        }
        byte[] codes = new byte[count];
        for (int i = 0; i < count; i++) {
            int half = (halves.get(i / 2) >> (i % 2 * 4)) & LONG_CODE;
            codes[i] = half == LONG_CODE ? others.get() : (byte) (half + LEAST_SHORT_CODE);
        }
        return codes;
    }
}
