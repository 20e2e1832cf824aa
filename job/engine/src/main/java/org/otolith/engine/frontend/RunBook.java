package org.otolith.engine.frontend;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.dsp.SampleRange;

/**
 * Finds or opens the sections that a block belongs to, in the state of one hydrophone. Each sample index of a run is in
 * exactly one of four places: already processed, awaited by one open section, in one gap, or after the end of an ended
 * run. So each sample is processed once, in whatever order the blocks come.
 */
record RunBook(FrontEndState state) {
    /** Past these counts the oldest run, or the shortest gap, is forgotten. */
    private static final int MAX_ENDED_RUNS = 2000;

    private static final int MAX_GAPS = 1000;

    /**
     * The sections that need some of a block's samples, opened if necessary. If the block only repeats samples, this is
     * its run's head, if that is open.
     */
    List<RunSection> sectionsFor(Block block) {
        state.open.forEach(this::takeGaps);
        String name = nameOf(block).orElseGet(() -> begin(block));
        RunId id = idOf(name);
        for (Gap gap : List.copyOf(state.gaps)) {
            if (gap.run().equals(name) && gap.samples().overlaps(block.firstSample(), block.endSample())) {
                state.gaps.remove(gap);
                open(id, name, gap.samples().from(), block).queue.limitSample =
                        OptionalLong.of(gap.samples().to());
            }
        }
        if (head(name).isEmpty()) {
            ended(name).ifPresent(ended -> resume(ended, block));
        }
        List<RunSection> wanting =
                sectionsOf(name).filter(section -> section.queue.wants(block)).toList();
        return wanting.isEmpty() ? head(name).stream().toList() : wanting;
    }

    /** An ended run that is heard again stays ended unless the block goes beyond it. */
    private void resume(EndedRun ended, Block block) {
        state.ended.remove(ended);
        if (block.endSample() > ended.endSample()) {
            open(ended.id(), ended.name(), ended.endSample(), block);
        } else {
            state.ended.add(new EndedRun(ended.id(), ended.name(), ended.endSample(), state.heardMillis));
        }
    }

    /** Makes a new section of all that waits behind a gap. The old one stays open for the gap's samples. */
    RunSection split(RunSection section) {
        return open(section.queue.split(state.health), section.id, section.timeline);
    }

    /** Keeps what a section that has been finished did not get. */
    void remember(RunSection section) {
        takeGaps(section);
        BlockQueue queue = section.queue;
        if (section.isHead()) {
            state.ended.add(new EndedRun(section.id, section.name(), queue.nextSample, state.heardMillis));
            if (state.ended.size() > MAX_ENDED_RUNS) {
                state.ended.remove(0);
                dropStrayGaps();
            }
        } else if (queue.nextSample < queue.limitSample.getAsLong()) {
            add(new Gap(section.name(), new SampleRange(queue.nextSample, queue.limitSample.getAsLong())));
        }
    }

    /** Forgets the ended runs that were last heard by this time, unless a gap of theirs is being filled. */
    void forgetUpTo(long heardMillis) {
        if (state.ended.removeIf(run -> run.heardMillis() <= heardMillis
                && sectionsOf(run.name()).findAny().isEmpty())) {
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

    void takeGaps(RunSection section) {
        section.queue.gaps.forEach(samples -> add(new Gap(section.name(), samples)));
        section.queue.gaps.clear();
    }

    /** The section boundaries of a run: the indices where samples meet that are received apart. */
    LongStream boundariesOf(String name) {
        return LongStream.concat(
                state.gaps.stream()
                        .filter(gap -> gap.run().equals(name))
                        .flatMapToLong(gap -> LongStream.of(
                                gap.samples().from(), gap.samples().to())),
                sectionsOf(name)
                        .flatMapToLong(section -> LongStream.concat(
                                LongStream.of(section.firstSample), section.queue.limitSample.stream())));
    }

    Stream<RunSection> sectionsOf(String name) {
        return state.open.stream().filter(section -> section.name().equals(name));
    }

    Optional<RunSection> head(String name) {
        return sectionsOf(name).filter(RunSection::isHead).findAny();
    }

    Optional<EndedRun> ended(String name) {
        return state.ended.stream().filter(run -> run.name().equals(name)).findAny();
    }

    private Optional<String> nameOf(Block block) {
        return state.open.stream()
                .filter(section -> section.id.covers(block))
                .reduce((earlier, later) -> later)
                .map(RunSection::name)
                .or(() -> state.ended.stream()
                        .filter(run -> run.id().covers(block))
                        .findFirst()
                        .map(EndedRun::name));
    }

    private RunId idOf(String name) {
        return head(name)
                .map(section -> section.id)
                .or(() -> ended(name).map(EndedRun::id))
                .or(() -> sectionsOf(name).findAny().map(section -> section.id))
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
        open(id, name, 0, block);
        return name;
    }

    private RunSection open(RunId id, String name, long firstSample, Block block) {
        BlockQueue queue = new BlockQueue();
        queue.nextSample = firstSample;
        Origin origin = block.origin();
        return open(queue, id, Timeline.of(new Origin(state.hydrophone, name, origin.start(), origin.source())));
    }

    private RunSection open(BlockQueue queue, RunId id, Timeline timeline) {
        RunSection section = new RunSection(++state.lastNumber, queue, id, timeline);
        section.firstSample = queue.nextSample;
        section.heardMillis = state.heardMillis;
        state.open.add(section);
        return section;
    }

    private void add(Gap gap) {
        state.gaps.add(gap);
        if (state.gaps.size() > MAX_GAPS) {
            state.gaps.remove(Collections.min(state.gaps, Comparator.comparingLong(Gap::length)));
        }
    }
}
