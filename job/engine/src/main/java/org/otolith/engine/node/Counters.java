package org.otolith.engine.node;

import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** The frame counters that a node has used with one key, stored as ranges. A counter that is seen twice is a replay. */
public final class Counters {
    /** Each lost message leaves a hole. Past this count the narrowest closes, so no counter is ever taken twice. */
    static final int MAX_RANGES = 8000;

    /** The key's fingerprint. */
    public final long key;

    /** From the first counter of each range to its last. */
    public final TreeMap<Integer, Integer> ranges = new TreeMap<>();

    public int taken;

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

    long missed() {
        return ranges.isEmpty() ? 0 : ranges.lastEntry().getValue() - ranges.firstKey() + 1L - taken;
    }

    private void closeNarrowestHole() {
        Map.Entry<Integer, Integer> before = Collections.min(
                ranges.headMap(ranges.lastKey()).entrySet(),
                Comparator.comparingInt(range -> ranges.higherKey(range.getKey()) - range.getValue()));
        int first = before.getKey();
        ranges.put(first, ranges.remove(ranges.higherKey(first)));
    }
}
