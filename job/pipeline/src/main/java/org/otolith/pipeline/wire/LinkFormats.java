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

    /** A step that only passes over places. */
    private static final int LONG_STEP = 255;

    private LinkFormats() {}

    static void writeTaps(WireOut out, FittedTaps taps) throws IOException {
        writePlaces(out, taps.places());
        out.shortFloats(taps.gains());
        out.data.writeFloat(taps.saturation());
    }

    static FittedTaps readTaps(WireIn in) throws IOException {
        return new FittedTaps(readPlaces(in), in.shortFloats(), in.version >= 3 ? in.data.readFloat() : 0);
    }

    /** Most packets keep few taps. Then a byte for each step to the next is shorter than a bit for each tap. */
    private static void writePlaces(WireOut out, BitSet places) throws IOException {
        ByteBuffer steps = ByteBuffer.allocate(places.cardinality() + places.length() / LONG_STEP);
        for (int last = 0, place = places.nextSetBit(0); place >= 0; place = places.nextSetBit(place + 1)) {
            for (; place - last >= LONG_STEP; last += LONG_STEP) {
                steps.put((byte) LONG_STEP);
            }
            steps.put((byte) (place - last));
            last = place;
        }
        boolean asSteps = steps.position() < places.length() / Byte.SIZE;
        out.data.writeBoolean(asSteps);
        out.bytes(asSteps ? steps.flip() : ByteBuffer.wrap(places.toByteArray()));
    }

    private static BitSet readPlaces(WireIn in) throws IOException {
        if (in.version < 3 || !in.data.readBoolean()) {
            return BitSet.valueOf(in.bytes());
        }
        BitSet places = new BitSet();
        int place = 0;
        for (ByteBuffer steps = in.bytes(); steps.hasRemaining(); ) {
            int step = Byte.toUnsignedInt(steps.get());
            place += step;
            if (step < LONG_STEP) {
                places.set(place);
            }
        }
        return places;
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
        out.bytes(ByteBuffer.wrap(profile.codes()));
        out.data.writeInt(profile.taps());
        out.data.writeFloat(profile.error());
    }

    private static DelayProfile readProfile(WireIn in) throws IOException {
        return new DelayProfile(in.bytes().array(), in.data.readInt(), in.data.readFloat());
    }
}
