package org.otolith.console.watch;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.otolith.schemas.Reading;

/** A node's newest readings, ordered by their times, with no repeats. They stay encoded, so their size is known. */
final class NodeHistory {
    static final int MAX_READINGS = 2_000;

    /** What a reading's id and its places in the two collections take, beside its record. */
    private static final int OVERHEAD_BYTES = 300;

    @SuppressWarnings("ArrayRecordComponent") // It is compared only by its other components.
    private record Kept(String id, Instant at, double offsetS, byte[] record) {}

    private final Map<String, Kept> byId = new HashMap<>();
    private final TreeSet<Kept> oldestFirst = new TreeSet<>(
            Comparator.comparing(Kept::at).thenComparingDouble(Kept::offsetS).thenComparing(Kept::id));
    private long bytes;
    private String name = "";

    /** A reading with no time counts as being from when it was first delivered. */
    void add(Reading reading, byte[] record, Instant delivered) {
        Instant at = Objects.requireNonNullElse(reading.getTime(), delivered);
        Kept kept = new Kept(reading.getId(), at, reading.getOffsetS(), record);
        if (byId.putIfAbsent(kept.id, kept) == null) {
            oldestFirst.add(kept);
            bytes += record.length + OVERHEAD_BYTES;
            name = reading.getNode();
        }
    }

    /** The newest stays, whatever its size. */
    void keepNewest(long maxBytes) {
        while (byId.size() > MAX_READINGS || (bytes > maxBytes && byId.size() > 1)) {
            Kept oldest = Objects.requireNonNull(oldestFirst.pollFirst());
            byId.remove(oldest.id);
            bytes -= oldest.record.length + OVERHEAD_BYTES;
        }
    }

    /** What the reading that came last calls the node. */
    String name() {
        return name;
    }

    /** The oldest first. */
    List<byte[]> records() {
        return oldestFirst.stream().map(kept -> kept.record).toList();
    }
}
