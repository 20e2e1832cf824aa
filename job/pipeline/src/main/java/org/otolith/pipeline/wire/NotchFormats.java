package org.otolith.pipeline.wire;

import java.io.IOException;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.notch.Line;
import org.otolith.modem.notch.NotchBand;
import org.otolith.modem.notch.NotchState;

/** Writes and reads the bytes of the notch's state, from version 2. Each read method follows its write method. */
final class NotchFormats {
    private NotchFormats() {}

    static void writeNotch(WireOut out, NotchState state) throws IOException {
        out.data.writeLong(state.held.start());
        out.complex(state.held.held());
        out.list(state.lines, NotchFormats::writeLine);
        out.list(state.bands, NotchFormats::writeBand);
        out.data.writeLong(state.nextFrame);
        out.data.writeLong(state.nextOut);
        out.complex(state.overlap);
    }

    static NotchState readNotch(WireIn in) throws IOException {
        NotchState state = new NotchState(new Baseband(in.data.readLong(), in.complex()));
        state.lines.addAll(in.list(NotchFormats::readLine));
        state.bands.addAll(in.list(NotchFormats::readBand));
        state.nextFrame = in.data.readLong();
        state.nextOut = in.data.readLong();
        state.overlap = in.complex();
        return state;
    }

    private static void writeLine(WireOut out, Line line) throws IOException {
        out.list(line.onTrial, NotchFormats::writeBand);
        out.data.writeFloat(line.bin);
        out.data.writeFloat(line.amplitude);
        out.data.writeFloat(line.topRatio);
        out.data.writeFloat(line.proof);
        out.data.writeBoolean(line.standsAlone);
        out.data.writeInt(line.misses);
        out.data.writeInt(line.unseen);
    }

    private static Line readLine(WireIn in) throws IOException {
        Line line = new Line();
        line.onTrial.addAll(in.list(NotchFormats::readBand));
        line.bin = in.data.readFloat();
        line.amplitude = in.data.readFloat();
        line.topRatio = in.data.readFloat();
        line.proof = in.data.readFloat();
        line.standsAlone = in.data.readBoolean();
        line.misses = in.data.readInt();
        line.unseen = in.data.readInt();
        return line;
    }

    private static void writeBand(WireOut out, NotchBand band) throws IOException {
        out.data.writeLong(band.frame());
        out.data.writeFloat(band.bin());
        out.data.writeFloat(band.reachBins());
        out.data.writeFloat(band.ratio());
    }

    private static NotchBand readBand(WireIn in) throws IOException {
        return new NotchBand(in.data.readLong(), in.data.readFloat(), in.data.readFloat(), in.data.readFloat());
    }
}
