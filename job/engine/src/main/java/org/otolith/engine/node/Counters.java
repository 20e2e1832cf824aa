package org.otolith.engine.node;

import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.waveform.Payload;

/** The frame counters that a node has used with one key, stored as ranges. It refuses a counter that comes again. */
public final class Counters {
    /** Each lost message leaves a hole. Past this count the narrowest closes, so no counter is ever taken twice. */
    static final int MAX_RANGES = 8000;

    /** A node that restarts its counter sends the lowest again, so their frames are never forgotten. */
    private static final int MAX_LOWEST = 64;

    /** A restarted node's next frame that is heard lies within so many counters. */
    private static final int MAX_RESTART_STEP = 1024;

    /** The key's fingerprint. */
    public final long key;

    /** From the first counter of each range to its last. */
    public final TreeMap<Integer, Integer> ranges = new TreeMap<>();

    public int taken;

    /** The hash of the frame that came with each of the lowest counters. */
    public final TreeMap<Integer, Integer> lowest = new TreeMap<>();

    /** The latest counter that came with a second, different frame. */
    public @Nullable Integer reused;

    /** The frames of all higher counters are still in the {@link ReadingArchive}. */
    public int archivedAbove = -1;

    /** The highest counter when the archive had last taken half of its capacity. */
    public int highestAtHalf = -1;

    public Counters(long key) {
        this.key = key;
    }

    /** Takes a counter, unless it has come before. */
    boolean take(int counter) {
        Map.Entry<Integer, Integer> below = ranges.floorEntry(counter);
        if (below != null && below.getValue() >= counter) {
            return false;
        }
        Integer above = ranges.remove(counter + 1);
        ranges.put(
                below != null && below.getValue() == counter - 1 ? below.getKey() : counter,
                above == null ? counter : above);
        taken++;
        if (ranges.size() > MAX_RANGES) {
            closeNarrowestHole();
        }
        return true;
    }

    /** Takes a frame's counter, unless it has come before. */
    boolean take(Payload frame) {
        if (!take(NodeKey.counterOf(frame))) {
            return false;
        }
        lowest.put(NodeKey.counterOf(frame), ReadingArchive.hash(frame));
        if (lowest.size() > MAX_LOWEST) {
            lowest.pollLastEntry();
        }
        return true;
    }

    /** Whether a frame, whose counter has come before, differs from the one that came then. */
    boolean isReusedBy(Payload frame, ReadingArchive archive) {
        int counter = NodeKey.counterOf(frame);
        Integer firstHash = lowest.get(counter);
        boolean differs;
        if (firstHash != null) {
            differs = firstHash != ReadingArchive.hash(frame);
        } else {
            // Where the first frame is forgotten, only a restart that is already known tells it from a replay.
            boolean followsRestart = reused != null && counter >= reused && counter - reused <= MAX_RESTART_STEP;
            differs = archive.laterEntries(frame).isEmpty()
                    && (followsRestart || ((!archive.isFull() || counter > archivedAbove) && !hasClosedAHole()));
        }
        reused = differs ? (Integer) counter : reused;
        return differs;
    }

    /** Called whenever the archive has taken half of its capacity, so it holds all since the last call but one. */
    void archiveHasTurnedHalf() {
        archivedAbove = highestAtHalf;
        highestAtHalf = highest();
    }

    public int highest() {
        return ranges.isEmpty() ? -1 : ranges.lastEntry().getValue();
    }

    private boolean hasClosedAHole() {
        return ranges.entrySet().stream()
                        .mapToInt(range -> range.getValue() - range.getKey() + 1)
                        .sum()
                > taken;
    }

    long missed() {
        return ranges.isEmpty() ? 0 : highest() - ranges.firstKey() + 1L - taken;
    }

    private void closeNarrowestHole() {
        Map.Entry<Integer, Integer> before = Collections.min(
                ranges.headMap(ranges.lastKey()).entrySet(),
                Comparator.comparingInt(range -> ranges.higherKey(range.getKey()) - range.getValue()));
        int first = before.getKey();
        ranges.put(first, ranges.remove(ranges.higherKey(first)));
    }
}
