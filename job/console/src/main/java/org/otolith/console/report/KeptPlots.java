package org.otolith.console.report;

import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Keeps the plots of as many packets as fit in the page. If not all fit, it keeps an evenly spread selection. */
final class KeptPlots {
    private final TreeMap<Long, Kept> byRank = new TreeMap<>();
    private long roomBytes;
    private long bytes;

    /** The rank of the last plots that were dropped, if any were. No plots of a higher rank are kept after that. */
    private OptionalLong droppedRank = OptionalLong.empty();

    private record Kept(int number, Plots plots) {}

    KeptPlots(long roomBytes) {
        this.roomBytes = roomBytes;
    }

    /**
     * Makes the plots only if they would be kept.
     *
     * @param number the listing's, from 0
     * @param weight how many times likelier it is to stay than the plainest
     */
    void offer(int number, int weight, Supplier<Plots> plots) {
        // Reversed bits put every second number first, and of those every second, and so on.
        long rank = ((Integer.toUnsignedLong(Integer.reverse(number)) / weight) << 24) | number;
        if (droppedRank.isEmpty() || rank < droppedRank.getAsLong()) {
            Kept kept = new Kept(number, plots.get());
            byRank.put(rank, kept);
            bytes += kept.plots().bytes();
            shrinkTo(roomBytes);
        }
    }

    void shrinkTo(long newRoomBytes) {
        roomBytes = newRoomBytes;
        while (bytes > roomBytes && byRank.size() > 1) {
            droppedRank = OptionalLong.of(byRank.lastKey());
            bytes -= byRank.pollLastEntry().getValue().plots().bytes();
        }
    }

    Map<Integer, Plots> byNumber() {
        return byRank.values().stream().collect(Collectors.toMap(Kept::number, Kept::plots));
    }
}
