package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import org.otolith.engine.outbox.OutboxState;
import org.otolith.engine.pass.CancelState;
import org.otolith.engine.pass.PacketCounts;
import org.otolith.engine.pass.Tag;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.notch.NotchState;
import org.otolith.modem.stream.PassState;
import org.otolith.modem.stream.Ration;
import org.otolith.modem.stream.StretchState;
import org.otolith.modem.waveform.Payload;

/** Writes and reads the bytes of the passes' and the outbox's state. Each read method follows its write method. */
final class StateFormats {
    private StateFormats() {}

    static void writeStretch(WireOut out, StretchState state) throws IOException {
        out.data.writeInt(state.sampleRateHz);
        out.nullable(state.demodulator, (o, demodulator) -> {
            o.data.writeLong(demodulator.nextInput());
            o.data.writeLong(demodulator.nextOutput());
            o.floats(demodulator.tail());
        });
        writePass(out, state.pass);
        NotchFormats.writeNotch(out, state.notch);
    }

    static StretchState readStretch(WireIn in) throws IOException {
        int sampleRateHz = in.data.readInt();
        ComplexDemodulator.State demodulator =
                in.nullable(i -> new ComplexDemodulator.State(i.data.readLong(), i.data.readLong(), i.floats()));
        PassState pass = readPass(in);
        NotchState notch = in.version >= 2 ? NotchFormats.readNotch(in) : NotchState.startingAt(pass.baseband.end());
        return new StretchState(sampleRateHz, demodulator, notch, pass);
    }

    static void writeCancel(WireOut out, CancelState state) throws IOException {
        out.list(state.messages, TaggedFormats.write(StreamFormats::writeMessage));
        out.list(state.results, TaggedFormats.write(MessageFormats::writeResult));
        out.list(state.passes.entrySet(), (o, pass) -> {
            o.data.writeLong(pass.getKey().stretch());
            o.optionalLong(pass.getKey().flush());
            writePass(o, pass.getValue());
        });
        writeCounts(out, state.counts);
        LinkFormats.writeKept(out, state.kept);
    }

    static CancelState readCancel(WireIn in) throws IOException {
        CancelState state = new CancelState();
        state.messages.addAll(in.list(TaggedFormats.readInState(StreamFormats::readMessage)));
        state.results.addAll(in.list(TaggedFormats.readInState(MessageFormats::readResult)));
        in.into(state.passes, i -> new Tag.Key(i.data.readLong(), i.optionalLong(0)), StateFormats::readPass);
        readCounts(in, state.counts);
        LinkFormats.readKept(in, state.kept);
        return state;
    }

    static void writeCounts(WireOut out, PacketCounts counts) throws IOException {
        out.data.writeInt(counts.candidates);
        out.data.writeInt(counts.decoded);
        out.data.writeInt(counts.undecoded);
    }

    static void readCounts(WireIn in, PacketCounts counts) throws IOException {
        counts.candidates = in.data.readInt();
        counts.decoded = in.data.readInt();
        counts.undecoded = in.data.readInt();
    }

    static void writeOutbox(WireOut out, OutboxState state) throws IOException {
        out.list(state.sent, StateFormats::writeSent);
        out.list(state.reached, (o, reached) -> {
            o.data.writeLong(reached.section());
            StreamFormats.writeProgress(o, reached.progress());
        });
        out.list(state.nearBoundaries, StateFormats::writeSent);
        out.optionalLong(state.timerMillis);
    }

    static OutboxState readOutbox(WireIn in) throws IOException {
        OutboxState state = new OutboxState();
        state.sent.addAll(in.list(StateFormats::readSent));
        state.reached.addAll(in.list(i -> new OutboxState.Reached(i.data.readLong(), StreamFormats.readProgress(i))));
        if (in.version >= 2) {
            state.nearBoundaries.addAll(in.list(StateFormats::readSent));
            state.timerMillis = in.optionalLong(0);
        }
        return state;
    }

    private static void writeSent(WireOut out, OutboxState.Sent sent) throws IOException {
        out.data.writeLong(sent.section());
        out.text(sent.run());
        out.data.writeInt(sent.user());
        out.bytes(ByteBuffer.wrap(sent.payload().bytes()));
        out.data.writeDouble(sent.offsetS());
    }

    private static OutboxState.Sent readSent(WireIn in) throws IOException {
        return new OutboxState.Sent(
                in.data.readLong(),
                in.version >= 2 ? in.text() : "",
                in.data.readInt(),
                Payload.of(in.bytes().array()),
                in.data.readDouble());
    }

    private static void writePass(WireOut out, PassState state) throws IOException {
        Baseband baseband = state.baseband;
        out.data.writeLong(baseband.start());
        out.complex(baseband.held());
        out.list(state.known, MessageFormats::writeDecoded);
        out.list(state.unsettled, (o, arrival) -> o.data.writeLong(arrival));
        out.list(state.hits, MessageFormats::writeCandidate);
        out.list(state.candidates, MessageFormats::writeCandidate);
        out.data.writeLong(state.nextWindow);
        out.data.writeLong(state.detector.lastHit);
        out.data.writeLong(state.decided);
        out.data.writeLong(state.coreEnd);
        out.data.writeBoolean(state.split);
        out.data.writeLong(state.forwarded);
        out.data.writeLong(state.knownForwarded);
        LinkFormats.writeMemory(out, state.memory);
        out.list(state.unsent, LinkFormats::writeSounding);
        out.list(state.detector.quietPowers, (o, power) -> o.data.writeFloat(power));
        out.bytes(ByteBuffer.wrap(state.detector.heard.toByteArray()));
        out.bytes(ByteBuffer.wrap(state.detector.moving.toByteArray()));
        MessageFormats.writeClues(out, state.clues);
        out.list(state.tried, (o, tried) -> {
            MessageFormats.writeCandidate(o, tried.candidate());
            o.list(tried.links(), LinkFormats::writeLink);
            o.data.writeBoolean(tried.waits());
        });
        out.list(state.failed, MessageFormats::writeCandidate);
        MessageFormats.writeCharges(out, state.charges);
        for (Ration ration : List.of(state.ration, state.retryRation)) {
            MessageFormats.writeCharges(out, ration.due);
            out.data.writeLong(ration.debt);
            out.data.writeLong(ration.sample);
        }
    }

    private static PassState readPass(WireIn in) throws IOException {
        PassState state = new PassState(new Baseband(in.data.readLong(), in.complex()));
        state.known.addAll(in.list(MessageFormats::readDecoded));
        state.unsettled.addAll(in.list(i -> i.data.readLong()));
        state.hits.addAll(in.list(MessageFormats::readCandidate));
        state.candidates.addAll(in.list(MessageFormats::readCandidate));
        state.nextWindow = in.data.readLong();
        state.detector.lastHit = in.data.readLong();
        state.decided = in.data.readLong();
        state.coreEnd = in.data.readLong();
        state.split = in.data.readBoolean();
        state.forwarded = in.data.readLong();
        state.knownForwarded = in.data.readLong();
        LinkFormats.readMemory(in, state.memory);
        state.unsent.addAll(LinkFormats.readSoundings(in));
        if (in.version < 2) {
            // Its windows were spaced otherwise for most profiles, so the search finds its place anew.
            state.nextWindow = Long.MIN_VALUE;
        } else {
            state.detector.quietPowers.addAll(in.list(i -> i.data.readFloat()));
            state.detector.heard.or(BitSet.valueOf(in.bytes()));
            state.detector.moving.or(BitSet.valueOf(in.bytes()));
        }
        state.clues.addAll(MessageFormats.readClues(in));
        if (in.version >= 3) {
            state.tried.addAll(in.list(i -> new PassState.Tried(
                    MessageFormats.readCandidate(i), LinkFormats.readLinks(i), i.data.readBoolean())));
            state.failed.addAll(in.list(MessageFormats::readCandidate));
            state.charges.addAll(MessageFormats.readCharges(in));
            for (Ration ration : List.of(state.ration, state.retryRation)) {
                ration.due.addAll(MessageFormats.readCharges(in));
                ration.debt = in.data.readLong();
                ration.sample = in.data.readLong();
            }
        }
        return state;
    }
}
