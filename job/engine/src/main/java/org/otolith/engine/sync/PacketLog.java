package org.otolith.engine.sync;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.otolith.modem.array.TimeRange;

/**
 * The packets that one clock has heard, by their content. When it is full it keeps a sample of the contents. The sample
 * is chosen by their hashes, so that other logs keep the same contents.
 */
final class PacketLog {
    /** About 12 MB. More gives more matches, if two recorders share very few of their packets. */
    static final int MAX_PACKETS = 100_000;

    /** Later repeats of one content are dropped, so that a beacon that never changes cannot fill the log. */
    private static final int MAX_REPEATS = 10_000;

    /** Two decodings of one arrival differ by less. */
    private static final long SAME_ARRIVAL_MICROS = 20_000;

    private static final Comparator<Heard> IN_TIME = Comparator.comparingLong(Heard::micros);

    /** Each list is in the order of time. */
    private final Map<Long, List<Heard>> byContent = new HashMap<>();

    private final Set<Long> repeated = new HashSet<>();
    private final Map<Integer, Long> firstContents = new HashMap<>();
    private final Set<Integer> varyingUsers = new HashSet<>();
    private final Set<Integer> repeatingUsers = new HashSet<>();
    private int size;

    /** A content is kept if its hash ends with this many zero bits. */
    private int zeroBits;

    void add(Heard packet) {
        if (firstContents.computeIfAbsent(packet.user(), user -> packet.content()) != packet.content()) {
            varyingUsers.add(packet.user());
        }
        if (isKept(packet.content())) {
            insert(packet, byContent.computeIfAbsent(packet.content(), content -> new ArrayList<>(1)));
        }
        while (size > MAX_PACKETS) {
            zeroBits++;
            byContent.keySet().removeIf(content -> !isKept(content));
            repeated.retainAll(byContent.keySet());
            size = byContent.values().stream().mapToInt(List::size).sum();
        }
    }

    private void insert(Heard packet, List<Heard> alike) {
        int index = indexOf(packet.micros(), alike);
        for (int step : new int[] {-1, 1}) {
            for (int i = step < 0 ? index - 1 : index; i >= 0 && i < alike.size(); i += step) {
                if (alike.get(i).hydrophone().equals(packet.hydrophone())) {
                    if (Math.abs(alike.get(i).micros() - packet.micros()) < SAME_ARRIVAL_MICROS) {
                        return;
                    }
                    repeated.add(packet.content());
                    repeatingUsers.add(packet.user());
                    break;
                }
            }
        }
        if (alike.size() < MAX_REPEATS) {
            alike.add(index, packet);
            size++;
        }
    }

    private boolean isKept(long content) {
        return Long.numberOfTrailingZeros(content) >= zeroBits;
    }

    private static int indexOf(long micros, List<Heard> inTime) {
        int found = Collections.binarySearch(inTime, new Heard("", 0, 0, micros), IN_TIME);
        return found < 0 ? -found - 1 : found;
    }

    int size() {
        return size;
    }

    /** In the order of time. */
    List<Heard> all() {
        return byContent.values().stream().flatMap(List::stream).sorted(IN_TIME).toList();
    }

    /** In the order of time. */
    List<Heard> in(TimeRange range) {
        return byContent.values().stream()
                .flatMap(List::stream)
                .filter(packet -> range.contains(packet.micros()))
                .sorted(IN_TIME)
                .toList();
    }

    /** In the order of time. */
    List<Heard> with(long content) {
        return byContent.getOrDefault(content, List.of());
    }

    /** Up to {@code count} packets with a content on each side of a time, the nearest first. */
    List<Heard> near(long content, long micros, int count) {
        List<Heard> alike = with(content);
        int index = indexOf(micros, alike);
        return alike.subList(Math.max(0, index - count), Math.min(alike.size(), index + count)).stream()
                .sorted(Comparator.comparingLong(packet -> Math.abs(packet.micros() - micros)))
                .toList();
    }

    Optional<Heard> nearest(long content, long micros) {
        List<Heard> alike = with(content);
        int after = indexOf(micros, alike);
        boolean before = after == alike.size()
                || (after > 0
                        && micros - alike.get(after - 1).micros()
                                < alike.get(after).micros() - micros);
        return alike.isEmpty() ? Optional.empty() : Optional.of(alike.get(before ? after - 1 : after));
    }

    /** Whether one hydrophone has heard this content twice. */
    boolean repeats(long content) {
        return repeated.contains(content);
    }

    /** Whether any payload of the user {@link #repeats}. */
    boolean userRepeats(int user) {
        return repeatingUsers.contains(user);
    }

    boolean hasUser(int user) {
        return firstContents.containsKey(user);
    }

    /** Whether the user has sent more than one payload. */
    boolean varies(int user) {
        return varyingUsers.contains(user);
    }
}
