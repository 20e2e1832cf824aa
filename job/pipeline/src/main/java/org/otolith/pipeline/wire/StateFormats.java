package org.otolith.pipeline.wire;

import java.io.IOException;
import org.otolith.modem.receive.Baseband;
import org.otolith.modem.receive.ComplexDemodulator;
import org.otolith.modem.stream.FrontEndState;
import org.otolith.modem.stream.PassState;
import org.otolith.pipeline.record.CancelState;

/** The layouts of keyed state. Each reader stands under its writer. */
final class StateFormats {
    private StateFormats() {}

    static void writeFrontEnd(WireOut out, FrontEndState state) throws IOException {
        out.data.writeInt(state.sampleRateHz);
        out.nullable(state.demodulator, (o, demodulator) -> {
            o.data.writeLong(demodulator.nextInput());
            o.data.writeLong(demodulator.nextOutput());
            o.floats(demodulator.tail().samples);
        });
        writePass(out, state.pass);
    }

    static FrontEndState readFrontEnd(WireIn in) throws IOException {
        return new FrontEndState(
                in.data.readInt(),
                in.nullable(i -> new ComplexDemodulator.State(
                        i.data.readLong(), i.data.readLong(), new ComplexDemodulator.Tail(i.floats()))),
                readPass(in));
    }

    static void writeCancel(WireOut out, CancelState state) throws IOException {
        out.list(state.chunks, MessageFormats.writeTagged(MessageFormats::writeChunk));
        out.list(state.results, MessageFormats.writeTagged(MessageFormats::writeResult));
        out.nullable(state.pass, StateFormats::writePass);
    }

    static CancelState readCancel(WireIn in) throws IOException {
        CancelState state = new CancelState();
        state.chunks.addAll(in.list(MessageFormats.readTagged(MessageFormats::readChunk)));
        state.results.addAll(in.list(MessageFormats.readTagged(MessageFormats::readResult)));
        state.pass = in.nullable(StateFormats::readPass);
        return state;
    }

    private static void writePass(WireOut out, PassState state) throws IOException {
        Baseband baseband = state.baseband;
        out.data.writeLong(baseband.start());
        out.complex(baseband.slice(baseband.start(), (int) (baseband.end() - baseband.start())));
        out.list(state.known, MessageFormats::writeDecoded);
        out.list(state.unsettled, (o, arrival) -> o.data.writeLong(arrival));
        out.list(state.hits, MessageFormats::writeCandidate);
        out.list(state.candidates, MessageFormats::writeCandidate);
        out.data.writeLong(state.nextWindow);
        out.data.writeLong(state.lastHit);
        out.data.writeLong(state.decided);
        out.data.writeLong(state.coreEnd);
        out.data.writeBoolean(state.cut);
        out.data.writeLong(state.forwarded);
        out.data.writeLong(state.knownForwarded);
    }

    private static PassState readPass(WireIn in) throws IOException {
        PassState state = new PassState(new Baseband(in.data.readLong(), in.complex()));
        state.known.addAll(in.list(MessageFormats::readDecoded));
        state.unsettled.addAll(in.list(i -> i.data.readLong()));
        state.hits.addAll(in.list(MessageFormats::readCandidate));
        state.candidates.addAll(in.list(MessageFormats::readCandidate));
        state.nextWindow = in.data.readLong();
        state.lastHit = in.data.readLong();
        state.decided = in.data.readLong();
        state.coreEnd = in.data.readLong();
        state.cut = in.data.readBoolean();
        state.forwarded = in.data.readLong();
        state.knownForwarded = in.data.readLong();
        return state;
    }
}
