package org.otolith.console.watch;

import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.otolith.schemas.Reading;

/** A node's newest readings, ordered by their times, with no repeats. They stay encoded, so their size is known. */
final class NodeHistory {
    static final int MAX_READINGS = 2_000;

    /** A node's layouts are told apart by their fields' names, and only the latest so many count. */
    private static final int MAX_LAYOUTS = 16;

    /** What a reading's id and its places in the two collections take, beside its record. */
    private static final int OVERHEAD_BYTES = 300;

    @SuppressWarnings("ArrayRecordComponent") // It is compared only by its other components.
    private record Kept(String id, Instant at, double offsetS, byte[] record) {}

    private static final Comparator<Kept> BY_TIME =
            Comparator.comparing(Kept::at).thenComparingDouble(Kept::offsetS).thenComparing(Kept::id);

    private final Map<String, Kept> byId = new HashMap<>();
    private final TreeSet<Kept> oldestFirst = new TreeSet<>(BY_TIME);
    private final Map<Integer, Kept> newestByLayout = new HashMap<>();
    private @Nullable LatestValues brief;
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
            newestByLayout.merge(layoutOf(reading), kept, BinaryOperator.maxBy(BY_TIME));
            if (newestByLayout.size() > MAX_LAYOUTS) {
                newestByLayout.values().remove(Collections.min(newestByLayout.values(), BY_TIME));
            }
            brief = null;
        }
    }

    /** A set's own hash code is a sum, which is the same for a_1 with b_2 as for a_2 with b_1. */
    private static int layoutOf(Reading reading) {
        return String.join("=", new TreeSet<>(reading.getValues().keySet())).hashCode();
    }

    /** The newest stays, whatever its size. */
    void keepNewest(long maxBytes) {
        while (byId.size() > MAX_READINGS || (bytes > maxBytes && byId.size() > 1)) {
            Kept oldest = Objects.requireNonNull(oldestFirst.pollFirst());
            byId.remove(oldest.id);
            if (newestByLayout.values().remove(oldest)) {
                brief = null;
            }
            bytes -= oldest.record.length + OVERHEAD_BYTES;
        }
    }

    /** What the reading that came last calls the node. */
    String name() {
        return name;
    }

    /** Each field's latest value. */
    LatestValues latest() {
        return LatestValues.of(newestByLayout.values().stream()
                .sorted(BY_TIME)
                .map(kept -> NodeReadings.decode(kept.record))
                .toList());
    }

    /** The few that the list of nodes shows. The page asks for them each second, so they are kept. */
    LatestValues brief() {
        if (brief == null) {
            brief = latest().brief();
        }
        return brief;
    }

    /** The oldest first. */
    List<byte[]> records() {
        return oldestFirst.stream().map(kept -> kept.record).toList();
    }
}
