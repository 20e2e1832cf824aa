package org.otolith.engine.frontend;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.dsp.SampleRange;

/**
 * Which of a hydrophone's samples have been received. Each index of a run has had its turn, or is waited for by one
 * open span, or lies in one gap, or lies past the end of an ended run. So every sample is received once, in whatever
 * order it comes.
 *
 * @param state is read and changed
 */
record RunBook(FrontEndState state) {
    /** Past these counts the oldest run, or the shortest gap, is forgotten. */
    private static final int MAX_ENDED_RUNS = 2000;

    private static final int MAX_GAPS = 1000;

    /**
     * The spans that want some of a block, opened if need be. A block that only repeats gives its run's head, if open.
     */
    List<RunSection> spansFor(Block block) {
        state.open.forEach(this::takeGaps);
        String name = nameOf(block).orElseGet(() -> begin(block));
        RunId id = idOf(name);
        for (Gap gap : List.copyOf(state.gaps)) {
            if (gap.run().equals(name) && gap.samples().overlaps(block.firstSample(), block.endSample())) {
                state.gaps.remove(gap);
                open(id, name, gap.samples(), block);
            }
        }
        if (head(name).isEmpty()) {
            ended(name).ifPresent(ended -> resume(ended, block));
        }
        List<RunSection> wanting =
                spansOf(name).filter(span -> span.queue.wants(block)).toList();
        return wanting.isEmpty() ? head(name).stream().toList() : wanting;
    }

    /** An ended run that is heard again stays ended unless the block goes beyond it. */
    private void resume(EndedRun ended, Block block) {
        state.ended.remove(ended);
        if (block.endSample() > ended.endSample()) {
            open(ended.id(), ended.name(), new SampleRange(ended.endSample(), Long.MAX_VALUE), block);
        } else {
            state.ended.add(new EndedRun(ended.id(), ended.name(), ended.endSample(), state.heardMillis));
        }
    }

    /** Makes a new span of all that waits behind a gap. The old one stays open for the gap's samples. */
    RunSection split(RunSection span) {
        return open(span.queue.split(state.health), span.id, span.timeline);
    }

    /** Keeps what a span that has been finished did not get. */
    void remember(RunSection span) {
        takeGaps(span);
        BlockQueue queue = span.queue;
        if (span.isHead()) {
            state.ended.add(new EndedRun(span.id, span.name(), queue.nextSample, state.heardMillis));
            if (state.ended.size() > MAX_ENDED_RUNS) {
                state.ended.remove(0);
                dropStrayGaps();
            }
        } else if (queue.nextSample < queue.limitSample) {
            add(new Gap(span.name(), new SampleRange(queue.nextSample, queue.limitSample)));
        }
    }

    /** Forgets the ended runs that were last heard by this time, unless a gap of theirs is being filled. */
    void forgetUpTo(long heardMillis) {
        if (state.ended.removeIf(run -> run.heardMillis() <= heardMillis
                && spansOf(run.name()).findAny().isEmpty())) {
            dropStrayGaps();
        }
    }

    /** Forgets the gaps of runs that are no longer known. */
    void dropStrayGaps() {
        Set<String> known = Stream.concat(
                        state.open.stream().map(RunSection::name),
                        state.ended.stream().map(EndedRun::name))
                .collect(Collectors.toSet());
        state.gaps.removeIf(gap -> !known.contains(gap.run()));
    }

    void takeGaps(RunSection span) {
        span.queue.gaps.forEach(samples -> add(new Gap(span.name(), samples)));
        span.queue.gaps.clear();
    }

    /** The indices at which samples of a run may meet others that are received apart from them. */
    LongStream cutsOf(String name) {
        return LongStream.concat(
                state.gaps.stream()
                        .filter(gap -> gap.run().equals(name))
                        .flatMapToLong(gap -> LongStream.of(
                                gap.samples().from(), gap.samples().to())),
                spansOf(name).flatMapToLong(span -> LongStream.of(span.firstSample, span.queue.limitSample)));
    }

    Stream<RunSection> spansOf(String name) {
        return state.open.stream().filter(span -> span.name().equals(name));
    }

    Optional<RunSection> head(String name) {
        return spansOf(name).filter(RunSection::isHead).findAny();
    }

    Optional<EndedRun> ended(String name) {
        return state.ended.stream().filter(run -> run.name().equals(name)).findAny();
    }

    private Optional<String> nameOf(Block block) {
        return state.open.stream()
                .filter(span -> span.id.covers(block))
                .reduce((earlier, later) -> later)
                .map(RunSection::name)
                .or(() -> state.ended.stream()
                        .filter(run -> run.id().covers(block))
                        .findFirst()
                        .map(EndedRun::name));
    }

    private RunId idOf(String name) {
        return head(name)
                .map(span -> span.id)
                .or(() -> ended(name).map(EndedRun::id))
                .or(() -> spansOf(name).findAny().map(span -> span.id))
                .orElseThrow();
    }

    /** Opens a new run, and returns its name. */
    private String begin(Block block) {
        RunId id = RunId.of(block);
        boolean nameTaken = Stream.concat(
                        state.open.stream().map(run -> run.id),
                        state.ended.stream().map(EndedRun::id))
                .anyMatch(other -> other.givenName().equals(id.givenName()));
        String name = nameTaken ? id.derivedName() : id.givenName();
        open(id, name, new SampleRange(0, Long.MAX_VALUE), block);
        return name;
    }

    private void open(RunId id, String name, SampleRange samples, Block block) {
        BlockQueue queue = new BlockQueue();
        queue.nextSample = samples.from();
        queue.limitSample = samples.to();
        Origin origin = block.origin();
        open(queue, id, Timeline.of(new Origin(state.hydrophone, name, origin.start(), origin.source())));
    }

    private RunSection open(BlockQueue queue, RunId id, Timeline timeline) {
        RunSection span = new RunSection(++state.lastNumber, queue, id, timeline);
        span.firstSample = queue.nextSample;
        span.heardMillis = state.heardMillis;
        state.open.add(span);
        return span;
    }

    private void add(Gap gap) {
        state.gaps.add(gap);
        if (state.gaps.size() > MAX_GAPS) {
            state.gaps.remove(Collections.min(state.gaps, Comparator.comparingLong(Gap::length)));
        }
    }
}
