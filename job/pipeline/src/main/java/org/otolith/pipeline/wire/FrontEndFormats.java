package org.otolith.pipeline.wire;

import java.io.IOException;
import java.util.OptionalLong;
import org.otolith.engine.frontend.BlockQueue;
import org.otolith.engine.frontend.EndedRun;
import org.otolith.engine.frontend.FrontEndState;
import org.otolith.engine.frontend.Gap;
import org.otolith.engine.frontend.Health;
import org.otolith.engine.frontend.RunId;
import org.otolith.engine.frontend.RunSection;

/** Writes and reads the bytes of the front end's state. Each read method follows its write method. */
final class FrontEndFormats {
    private FrontEndFormats() {}

    static void writeFrontEnd(WireOut out, FrontEndState state) throws IOException {
        out.text(state.hydrophone);
        out.list(state.open, FrontEndFormats::writeSection);
        out.list(state.ended, (o, run) -> {
            writeId(o, run.id());
            o.text(run.name());
            o.data.writeLong(run.endSample());
            o.data.writeLong(run.heardMillis());
        });
        writeHealth(out, state.health);
        out.data.writeLong(state.lastNumber);
        out.data.writeLong(state.heardMillis);
        out.data.writeLong(state.lagMillis);
        out.data.writeLong(state.reportedMillis);
        out.data.writeBoolean(state.flushed);
        out.optionalLong(state.timerMillis);
        out.list(state.gaps, (o, gap) -> {
            o.text(gap.run());
            MessageFormats.writeSamples(o, gap.samples());
        });
    }

    static FrontEndState readFrontEnd(WireIn in) throws IOException {
        FrontEndState state = new FrontEndState(in.text());
        state.open.addAll(in.list(FrontEndFormats::readSection));
        state.ended.addAll(in.list(i -> new EndedRun(readId(i), i.text(), i.data.readLong(), i.data.readLong())));
        readHealth(in, state.health);
        state.lastNumber = in.data.readLong();
        state.heardMillis = in.data.readLong();
        state.lagMillis = in.data.readLong();
        state.reportedMillis = in.data.readLong();
        state.flushed = in.data.readBoolean();
        state.timerMillis = in.optionalLong(0);
        if (in.version >= 2) {
            state.gaps.addAll(in.list(i -> new Gap(i.text(), MessageFormats.readSamples(i))));
        }
        return state;
    }

    private static void writeSection(WireOut out, RunSection section) throws IOException {
        out.data.writeLong(section.number);
        writeQueue(out, section.queue);
        writeId(out, section.id);
        StreamFormats.writeTimeline(out, section.timeline);
        out.data.writeDouble(section.overtakenS);
        out.data.writeLong(section.heardMillis);
        out.data.writeLong(section.stretchNumber);
        out.nullable(section.stretch, StateFormats::writeStretch);
        out.data.writeLong(section.firstSample);
        out.data.writeDouble(section.doneS);
    }

    private static RunSection readSection(WireIn in) throws IOException {
        RunSection section =
                new RunSection(in.data.readLong(), readQueue(in), readId(in), StreamFormats.readTimeline(in));
        section.overtakenS = in.data.readDouble();
        section.heardMillis = in.data.readLong();
        section.stretchNumber = in.data.readLong();
        section.stretch = in.nullable(StateFormats::readStretch);
        section.firstSample = in.version >= 2 ? in.data.readLong() : 0;
        section.doneS = in.version >= 2 ? in.data.readDouble() : 0;
        return section;
    }

    private static void writeQueue(WireOut out, BlockQueue queue) throws IOException {
        out.list(queue.waiting.values(), StreamFormats::writeBlock);
        out.list(queue.gaps, MessageFormats::writeSamples);
        out.data.writeLong(queue.nextSample);
        out.optionalLong(queue.endSample);
        out.optionalLong(queue.limitSample);
    }

    private static BlockQueue readQueue(WireIn in) throws IOException {
        BlockQueue queue = new BlockQueue();
        in.list(StreamFormats::readBlock).forEach(block -> queue.waiting.put(block.firstSample(), block));
        queue.gaps.addAll(in.list(MessageFormats::readSamples));
        queue.nextSample = in.data.readLong();
        queue.endSample = in.optionalLong(Long.MAX_VALUE);
        queue.limitSample = in.version >= 2 ? in.optionalLong(Long.MAX_VALUE) : OptionalLong.empty();
        return queue;
    }

    private static void writeId(WireOut out, RunId id) throws IOException {
        out.text(id.givenName());
        out.data.writeInt(id.sampleRateHz());
        out.nullable(id.earliestStart(), WireOut::instant);
        out.nullable(id.latestStart(), WireOut::instant);
    }

    private static RunId readId(WireIn in) throws IOException {
        return new RunId(in.text(), in.data.readInt(), in.nullable(WireIn::instant), in.nullable(WireIn::instant));
    }

    private static void writeHealth(WireOut out, Health health) throws IOException {
        out.list(health.levels.pieces, (o, power) -> o.data.writeFloat(power));
        out.data.writeDouble(health.levels.pieceEnergy);
        out.data.writeInt(health.levels.pieceSamples);
        StateFormats.writeCounts(out, health.counts);
        out.data.writeDouble(health.offeredS);
        out.data.writeDouble(health.usedS);
        out.data.writeDouble(health.clippedS);
        out.data.writeInt(health.gaps);
        out.data.writeDouble(health.gapS);
        out.data.writeInt(health.lateBlocks);
        out.data.writeInt(health.repeatedBlocks);
    }

    private static void readHealth(WireIn in, Health health) throws IOException {
        health.levels.pieces.addAll(in.list(i -> i.data.readFloat()));
        health.levels.pieceEnergy = in.data.readDouble();
        health.levels.pieceSamples = in.data.readInt();
        StateFormats.readCounts(in, health.counts);
        health.offeredS = in.data.readDouble();
        health.usedS = in.data.readDouble();
        health.clippedS = in.data.readDouble();
        health.gaps = in.data.readInt();
        health.gapS = in.data.readDouble();
        health.lateBlocks = in.data.readInt();
        health.repeatedBlocks = in.data.readInt();
    }
}
