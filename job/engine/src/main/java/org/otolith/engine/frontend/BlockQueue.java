package org.otolith.engine.frontend;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.otolith.engine.record.Block;
import org.otolith.modem.dsp.SampleRange;

/**
 * Sorts the blocks of one section by sample index, and drops repeated ones. A block that comes early waits here for the
 * blocks before it. If those do not come within the reorder window, their samples become a gap.
 */
public final class BlockQueue {
    /** Past either limit a gap is given up before the window is full. */
    private static final int MAX_BLOCKS = 10_000;

    private static final long MAX_BYTES = 64 << 20;

    /** Blocks that came early, by their first sample. */
    public final TreeMap<Long, Block> waiting = new TreeMap<>();

    /** The gaps that have been given up, until the {@link RunBook} takes them. */
    public final List<SampleRange> gaps = new ArrayList<>();

    /** The index of the sample that must come next. */
    public long nextSample;

    /** Where a block flagged as the last has ended, if one has come. */
    public OptionalLong endSample = OptionalLong.empty();

    /** The samples from here on belong to another queue. A run's head has no limit. */
    public OptionalLong limitSample = OptionalLong.empty();

    /**
     * The next block to process. A gap of {@code missingSamples} lies before it. Its first {@code usedSamples} samples
     * were already in an earlier block.
     */
    record Turn(Block block, long missingSamples, int usedSamples) {}

    /** Whether some of the block is this queue's and has not had its turn. */
    boolean wants(Block block) {
        return !reaches(block.firstSample(), limitSample)
                && (block.endSample() > nextSample || (block.last() && block.endSample() == nextSample));
    }

    /** Takes a block that it {@link #wants}. */
    void offer(Block whole, Health health) {
        Block block = whole.before(limitSample.orElse(whole.endSample()));
        if (block.last()) {
            endSample = OptionalLong.of(block.endSample());
        }
        if (block.endSample() == nextSample || (block.count() == 0 && !block.last())) {
            countRepeat(block, health);
            return;
        }
        Map.Entry<Long, Block> before = waiting.floorEntry(block.firstSample());
        if (before != null && before.getValue().endSample() >= block.endSample()) {
            countRepeat(block, health);
        } else if (waiting.put(block.firstSample(), block) != null) {
            health.repeatedBlocks++;
        }
    }

    /** The next block, if it follows on or if {@code windowS} of samples have overtaken the gap before it. */
    Optional<Turn> peek(double windowS) {
        if (waiting.isEmpty() || (waiting.firstKey() > nextSample && !isFull(windowS))) {
            return Optional.empty();
        }
        Block block = waiting.firstEntry().getValue();
        long ahead = block.firstSample() - nextSample;
        return Optional.of(new Turn(block, Math.max(0, ahead), (int) Math.max(0, -ahead)));
    }

    /** Moves past what {@link #peek} gave. */
    void take(Turn turn, Health health) {
        Block block = turn.block();
        waiting.remove(block.firstSample());
        if (turn.usedSamples() > 0) {
            health.repeatedBlocks++;
        }
        if (turn.missingSamples() > 0) {
            countGap(block, health);
            gaps.add(new SampleRange(nextSample, block.firstSample()));
        }
        nextSample = block.endSample();
        dropRepeats(health);
    }

    private void dropRepeats(Health health) {
        while (!waiting.isEmpty() && waiting.firstEntry().getValue().endSample() <= nextSample) {
            countRepeat(waiting.pollFirstEntry().getValue(), health);
        }
    }

    /** Hands all that waits to a new queue, and goes on waiting for the gap before it. */
    BlockQueue split(Health health) {
        countGap(waiting.firstEntry().getValue(), health);
        BlockQueue rest = new BlockQueue();
        rest.waiting.putAll(waiting);
        rest.nextSample = waiting.firstKey();
        rest.endSample = endSample;
        rest.limitSample = limitSample;
        rest.dropRepeats(health);
        waiting.clear();
        endSample = OptionalLong.empty();
        limitSample = OptionalLong.of(rest.nextSample);
        return rest;
    }

    /** Whether the run's last block has had its turn. */
    boolean hasHadTheLast() {
        return reaches(nextSample, endSample);
    }

    boolean hasEnded() {
        return hasHadTheLast() || reaches(nextSample, limitSample);
    }

    private static boolean reaches(long sample, OptionalLong bound) {
        return bound.isPresent() && sample >= bound.getAsLong();
    }

    BlockQueue copy() {
        BlockQueue copy = new BlockQueue();
        copy.waiting.putAll(waiting);
        copy.nextSample = nextSample;
        return copy;
    }

    /** Only samples that are here count, so one block with a wild index gives nothing up. */
    private boolean isFull(double windowS) {
        Block newest = waiting.lastEntry().getValue();
        long held = 0;
        long covered = 0;
        long bytes = 0;
        for (Block block : waiting.values()) {
            long end = Math.min(block.endSample(), newest.firstSample());
            held += Math.max(0, end - Math.max(covered, block.firstSample()));
            covered = Math.max(covered, end);
            bytes += block.samples().remaining();
        }
        return held >= windowS * newest.sampleRateHz() || waiting.size() > MAX_BLOCKS || bytes > MAX_BYTES;
    }

    /** A job that joins a run under way has missed nothing, and a gap within a gap has been counted. */
    private void countGap(Block next, Health health) {
        if (nextSample > 0 && limitSample.isEmpty()) {
            health.gaps++;
            health.gapS += (double) (next.firstSample() - nextSample) / next.sampleRateHz();
        }
    }

    private static void countRepeat(Block block, Health health) {
        health.repeatedBlocks += block.count() > 0 ? 1 : 0;
    }
}
