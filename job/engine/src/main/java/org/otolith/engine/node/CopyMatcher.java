package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.otolith.engine.site.FirstArrival;

/**
 * Finds the arrivals that belong to the same copy of a frame, as a position needs. Each hydrophone may have lost other
 * copies, and their clocks may differ by more than the copies' waits. But the waits are the same at every hydrophone,
 * so they show which copy an arrival is, if its hydrophone heard two.
 */
final class CopyMatcher {
    /** A tag that swims at 2 m/s changes a wait of 2 s by 2.7 ms, either way. Wider would match more by chance. */
    private static final long TOLERANCE_MICROS = 6000;

    /** A hydrophone's later copies are left out, which bounds the work. */
    private static final int MAX_COPIES = 8;

    private static final Comparator<FirstArrival> EARLIEST =
            Comparator.comparingLong(FirstArrival::micros).thenComparing(FirstArrival::hydrophone);

    private CopyMatcher() {}

    /** The arrivals of the copy that most hydrophones are known to have heard, the earliest first. */
    static List<FirstArrival> ofOneCopy(List<FirstArrival> arrivals) {
        Map<String, List<FirstArrival>> heard = new TreeMap<>();
        for (FirstArrival arrival : arrivals.stream().sorted(EARLIEST).toList()) {
            List<FirstArrival> own = heard.computeIfAbsent(arrival.hydrophone(), hydrophone -> new ArrayList<>());
            if (own.size() < MAX_COPIES) {
                own.add(arrival);
            }
        }
        List<FirstArrival> reference =
                heard.values().stream().max(Comparator.comparingInt(List::size)).orElse(List.of());
        Map<FirstArrival, List<FirstArrival>> byCopy = new LinkedHashMap<>();
        reference.forEach(copy -> byCopy.put(copy, new ArrayList<>(List.of(copy))));
        heard.values().stream()
                .filter(own -> !own.equals(reference))
                .forEach(own -> match(reference, own)
                        .forEach((copy, arrival) ->
                                Objects.requireNonNull(byCopy.get(copy)).add(arrival)));
        return byCopy.values().stream().max(Comparator.comparingInt(List::size)).orElse(List.of()).stream()
                .sorted(EARLIEST)
                .toList();
    }

    /** Another hydrophone's arrival for each of the reference's; none unless one shift pairs more than any other. */
    private static Map<FirstArrival, FirstArrival> match(List<FirstArrival> reference, List<FirstArrival> other) {
        List<Map<FirstArrival, FirstArrival>> pairings = reference.stream()
                .flatMap(copy -> other.stream().map(own -> pair(reference, other, own.micros() - copy.micros())))
                .filter(pairs -> pairs.size() > 1)
                .distinct()
                .sorted(Comparator.comparingInt(pairs -> -pairs.size()))
                .toList();
        boolean sure = pairings.size() == 1
                || (pairings.size() > 1
                        && pairings.get(0).size() > pairings.get(1).size());
        return sure ? pairings.get(0) : Map.of();
    }

    private static Map<FirstArrival, FirstArrival> pair(
            List<FirstArrival> reference, List<FirstArrival> other, long shiftMicros) {
        Map<FirstArrival, FirstArrival> pairs = new HashMap<>();
        for (FirstArrival copy : reference) {
            other.stream()
                    .filter(own -> Math.abs(own.micros() - copy.micros() - shiftMicros) <= TOLERANCE_MICROS)
                    .findFirst()
                    .ifPresent(own -> pairs.put(copy, own));
        }
        return pairs;
    }
}
