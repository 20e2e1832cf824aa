package org.otolith.engine.frontend;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.engine.time.JobClock;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.FrontEnd;
import org.otolith.schemas.HydrophoneState;

/**
 * The first stage. It sorts a hydrophone's blocks into runs and sections, and gives their samples to the modem's front
 * end, which demodulates them and detects candidates. It writes the hydrophone's statuses. When blocks stop coming, it
 * <i>flushes</i>: it finishes a copy of its state, so that the last packets are decoded without further samples.
 */
public final class FrontEndStage {
    private static final double STATUS_PERIOD_S = 5;
    private static final long SILENT_STATUS_PERIOD_MILLIS = 60_000;

    /** Past this count the section that was heard longest ago is ended before its time. */
    private static final int MAX_OPEN_SECTIONS = 8;

    /**
     * In a backlog, a section waits for its gap until this many seconds of other samples have come. More rides out
     * partitions that are read unevenly, and holds the last packets before a true gap for longer.
     */
    private static final double MAX_OVERTAKEN_S = 300;

    private final RunFeeder feeder;
    private final StatusReporter reporter;
    private final ArraySet arrays;
    private final double windowS;
    private final long idleMillis;
    private final long forgetMillis;

    public FrontEndStage(ReceiverSettings receiver, StreamSettings stream, FrontEnd frontEnd) {
        feeder = new RunFeeder(receiver, frontEnd);
        reporter = new StatusReporter(receiver);
        arrays = stream.arrays();
        windowS = StreamSettings.seconds(stream.reorderWindow());
        idleMillis = stream.idleFlush().toMillis();
        forgetMillis = stream.forgetAfter().toMillis();
    }

    /** Takes a block, and returns the latest time at which {@link #onTime} must be called. */
    public long accept(FrontEndState state, Block block, JobClock clock, Downstream out) {
        state.heardMillis = clock.nowMillis();
        state.flushed = false;
        state.health.offeredS += block.seconds();
        RunBook book = new RunBook(state);
        if (state.open.stream().noneMatch(section -> section.id.covers(block))) {
            book.forgetUpTo(clock.nowMillis() - forgetMillis);
        }
        Optional<RunSection> heardLast =
                state.open.stream().filter(section -> section.overtakenS == 0).reduce((earlier, later) -> later);
        int openBefore = state.open.size();
        List<RunSection> sections = book.sectionsFor(block);
        if (state.open.size() > openBefore) {
            heardLast.ifPresent(section -> handOver(state, section, out));
        }
        if (sections.stream().noneMatch(section -> section.queue.wants(block))) {
            state.health.repeatedBlocks += block.count() > 0 ? 1 : 0;
        } else if (sections.stream().anyMatch(section -> !section.isHead())) {
            state.health.lateBlocks++;
        }
        if (!sections.isEmpty()) {
            endOvertaken(state, sections, block, clock, out);
        }
        sections.forEach(section -> receive(state, section, block, out));
        while (state.open.size() > MAX_OPEN_SECTIONS) {
            end(state, state.open.get(0), false, out);
        }
        // Half a microsecond absorbs the rounding of the sum.
        if (state.health.offeredS > STATUS_PERIOD_S - 5e-7) {
            reporter.report(state, HydrophoneState.LIVE, clock.nowMillis(), out);
        }
        return clock.nowMillis() + idleMillis;
    }

    /**
     * Acts when no block has come for a while: first it flushes, then reports silence, and at last drops the state.
     *
     * @return when to call again; empty if the state is to be dropped
     */
    public OptionalLong onTime(FrontEndState state, JobClock clock, Downstream out) {
        long nowMillis = clock.nowMillis();
        if (!clock.hasBeenSilent(state.heardMillis, idleMillis)) {
            return OptionalLong.of(clock.nextLookMillis(state.heardMillis, idleMillis));
        }
        RunBook book = new RunBook(state);
        if (clock.hasBeenSilent(state.heardMillis, forgetMillis) && !state.open.isEmpty()) {
            while (!state.open.isEmpty()) {
                RunSection section = state.open.remove(0);
                feeder.finish(section, target(state, false, out));
                reporter.closed(state, section, HydrophoneState.GONE, nowMillis, out);
            }
            book.dropStrayGaps();
        } else if (!state.flushed) {
            endEach(state, section -> section.overtakenS > 0 && isOver(section, clock), out);
            flushAll(state, false, nowMillis, out);
        } else if (!state.open.isEmpty() && nowMillis >= state.reportedMillis + SILENT_STATUS_PERIOD_MILLIS) {
            reporter.report(state, HydrophoneState.SILENT, nowMillis, out);
        }
        book.forgetUpTo(nowMillis - forgetMillis);
        if (!state.open.isEmpty()) {
            return OptionalLong.of(Math.min(
                    state.reportedMillis + SILENT_STATUS_PERIOD_MILLIS,
                    clock.nextLookMillis(state.heardMillis, forgetMillis)));
        }
        if (state.ended.isEmpty()) {
            Timeline none = Timeline.of(new Origin(state.hydrophone, "", null, null));
            out.send(new Tagged<>(new Tag(none, 0, 0, null), new PassMessage.Forget()));
        }
        return state.ended.stream()
                .mapToLong(run -> run.heardMillis() + forgetMillis)
                .max();
    }

    /** Decodes all that has come, a truncated packet too. The next input may still go on from here. */
    public void endInput(FrontEndState state, long nowMillis, Downstream out) {
        endEach(state, section -> !section.isHead() && section.overtakenS > 0, out);
        flushAll(state, true, nowMillis, out);
    }

    private void flushAll(FrontEndState state, boolean truncatedToo, long nowMillis, Downstream out) {
        state.flushed = true;
        state.open.forEach(section -> flush(state, section, truncatedToo, out));
        if (!state.open.isEmpty() || state.health.offeredS > 0) {
            reporter.report(state, HydrophoneState.SILENT, nowMillis, out);
        }
    }

    /** Decodes what has come, on a copy. If the stream goes on, it is received as if it had never paused. */
    private void flush(FrontEndState state, RunSection section, boolean truncatedToo, Downstream out) {
        long endSample = section.queue.waiting.values().stream()
                .mapToLong(Block::endSample)
                .max()
                .orElse(section.queue.nextSample);
        OptionalDouble endS = truncatedToo
                ? OptionalDouble.empty()
                : OptionalDouble.of((double) endSample / section.id.sampleRateHz());
        Tag.Flush flush = new Tag.Flush(++state.lastNumber, endS);
        feeder.finish(section.copy(), new RunFeeder.Target(() -> ++state.lastNumber, new Health(), flush, false, out));
    }

    /** See {@link Tag#isHandover}. */
    private void handOver(FrontEndState state, RunSection section, Downstream out) {
        Tag.Flush flush = new Tag.Flush(++state.lastNumber, OptionalDouble.empty());
        feeder.finish(section.copy(), new RunFeeder.Target(() -> ++state.lastNumber, new Health(), flush, true, out));
    }

    private void receive(FrontEndState state, RunSection heard, Block block, Downstream out) {
        RunSection section = heard;
        state.open.remove(section);
        state.open.add(section);
        section.overtakenS = 0;
        section.heardMillis = state.heardMillis;
        section.id = section.id.widenedBy(block);
        if (section.queue.wants(block)) {
            section.queue.offer(block, state.health);
        }
        RunBook book = new RunBook(state);
        while (feeder.advanceToLongGap(section, windowS, target(state, true, out))) {
            // With no window nothing is waited for, and an array must have each hydrophone's samples in their turn.
            if (windowS == 0 || arrays.has(state.hydrophone)) {
                feeder.endStretch(section, target(state, true, out));
            } else {
                section.overtakenS = windowS;
                book.takeGaps(section);
                RunSection rest = book.split(section);
                handOver(state, section, out);
                section = rest;
            }
        }
        book.takeGaps(section);
        if (section.queue.hasEnded()) {
            end(state, section, true, out);
        }
        if (section.isHead() && section.queue.hasHadTheLast()) {
            // The run is decoded to its end, though its gaps may yet be filled.
            book.sectionsOf(section.name()).forEach(waiting -> flush(state, waiting, true, out));
        }
    }

    /**
     * A section stays open for the reorder window, since its next blocks may yet come. It must also be silent, or a
     * backfill at full speed would break up a live run.
     */
    private void endOvertaken(
            FrontEndState state, List<RunSection> heard, Block block, JobClock clock, Downstream out) {
        for (RunSection other : List.copyOf(state.open)) {
            if (heard.contains(other)
                    || (other.isHead() && other.name().equals(heard.get(0).name()))) {
                continue;
            }
            if (isOver(other, clock) || (!other.isHead() && other.overtakenS > MAX_OVERTAKEN_S)) {
                end(state, other, false, out);
            }
            other.overtakenS += block.seconds();
        }
    }

    private boolean isOver(RunSection section, JobClock clock) {
        return section.overtakenS >= windowS && clock.hasBeenSilent(section.heardMillis, idleMillis);
    }

    private void endEach(FrontEndState state, Predicate<RunSection> chosen, Downstream out) {
        state.open.stream().filter(chosen).toList().forEach(section -> end(state, section, false, out));
    }

    /** A section that ends after later ones have begun has made its handover, and must not replace their links. */
    private void end(FrontEndState state, RunSection section, boolean keepsLinks, Downstream out) {
        state.open.remove(section);
        feeder.finish(section, target(state, keepsLinks, out));
        new RunBook(state).remember(section);
        reporter.closed(state, section, HydrophoneState.ENDED, state.heardMillis, out);
    }

    private static RunFeeder.Target target(FrontEndState state, boolean keepsLinks, Downstream out) {
        return new RunFeeder.Target(() -> ++state.lastNumber, state.health, null, keepsLinks, out);
    }
}
