package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import org.otolith.engine.link.LinkState;
import org.otolith.engine.link.LinkTally;
import org.otolith.engine.link.Minute;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.loss.Cause;
import org.otolith.modem.loss.LossState;

/** Writes and reads the bytes of the state that counts links. Each read method follows its write method. */
final class TallyFormats {
    private TallyFormats() {}

    static void writeState(WireOut out, LinkState state) throws IOException {
        out.list(state.stretches.entrySet(), (o, stretch) -> {
            o.data.writeLong(stretch.getKey());
            o.text(stretch.getValue().run());
            writeLosses(o, stretch.getValue().losses());
        });
        out.list(state.minutes, TallyFormats::writeMinute);
        out.list(state.memory.senders, MessageFormats::writeCandidate);
        out.bytes(ByteBuffer.wrap(state.memory.heard.toByteArray()));
        out.data.writeDouble(state.memory.debtS);
        out.data.writeInt(state.memory.debtTests);
        out.optionalLong(state.timerMillis);
    }

    static LinkState readState(WireIn in) throws IOException {
        LinkState state = new LinkState();
        in.into(state.stretches, i -> i.data.readLong(), i -> new LinkState.Stretch(i.text(), readLosses(i)));
        state.minutes.addAll(in.list(TallyFormats::readMinute));
        state.memory.senders.addAll(in.list(MessageFormats::readCandidate));
        state.memory.heard.or(BitSet.valueOf(in.bytes()));
        state.memory.debtS = in.data.readDouble();
        state.memory.debtTests = in.data.readInt();
        state.timerMillis = in.optionalLong(0);
        return state;
    }

    private static void writeLosses(WireOut out, LossState state) throws IOException {
        out.data.writeLong(state.residual.start());
        out.complex(state.residual.held());
        out.list(state.known, MessageFormats::writeDecoded);
        MessageFormats.writeClues(out, state.clues);
        out.list(state.reported, MessageFormats::writeCandidate);
        out.data.writeLong(state.doneSample);
        out.data.writeLong(state.nextBurstSample);
    }

    private static LossState readLosses(WireIn in) throws IOException {
        LossState state = new LossState(new Baseband(in.data.readLong(), in.complex()));
        state.known.addAll(in.list(MessageFormats::readDecoded));
        state.clues.addAll(MessageFormats.readClues(in));
        state.reported.addAll(in.list(MessageFormats::readCandidate));
        state.doneSample = in.data.readLong();
        state.nextBurstSample = in.data.readLong();
        return state;
    }

    private static void writeMinute(WireOut out, Minute minute) throws IOException {
        out.text(minute.hydrophone());
        out.text(minute.start().run());
        out.data.writeLong(minute.start().number());
        out.nullable(minute.start().time(), WireOut::instant);
        out.list(minute.tallies().entrySet(), (o, user) -> {
            o.data.writeInt(user.getKey());
            writeTally(o, user.getValue());
        });
    }

    private static Minute readMinute(WireIn in) throws IOException {
        Minute minute = new Minute(
                in.text(),
                new Minute.Start(in.text(), in.data.readLong(), in.nullable(WireIn::instant)),
                new TreeMap<>());
        in.into(minute.tallies(), i -> i.data.readInt(), TallyFormats::readTally);
        return minute;
    }

    private static void writeTally(WireOut out, LinkTally tally) throws IOException {
        out.data.writeLong(tally.decoded);
        out.list(tally.failures.entrySet(), (o, failure) -> {
            o.text(failure.getKey().name());
            o.data.writeLong(failure.getValue());
        });
        writeCounts(out, tally.snrsDb.counts);
        writeCounts(out, tally.speedsMps.counts);
        writeCounts(out, tally.excessiveSpeedsMps.counts);
        writeCounts(out, tally.lostUnder);
    }

    private static LinkTally readTally(WireIn in) throws IOException {
        LinkTally tally = new LinkTally();
        tally.decoded = in.data.readLong();
        in.into(tally.failures, i -> Cause.valueOf(i.text()), i -> i.data.readLong());
        readCounts(in, tally.snrsDb.counts);
        readCounts(in, tally.speedsMps.counts);
        readCounts(in, tally.excessiveSpeedsMps.counts);
        readCounts(in, tally.lostUnder);
        return tally;
    }

    private static void writeCounts(WireOut out, Map<Integer, Long> counts) throws IOException {
        out.list(counts.entrySet(), (o, count) -> {
            o.data.writeInt(count.getKey());
            o.data.writeLong(count.getValue());
        });
    }

    private static void readCounts(WireIn in, Map<Integer, Long> counts) throws IOException {
        in.into(counts, i -> i.data.readInt(), i -> i.data.readLong());
    }
}
