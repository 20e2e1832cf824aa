package org.otolith.modem.array;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Groups receptions into transmissions. The earliest reception is joined by each other hydrophone's earliest one with
 * the same user and payload within the array's delay. So a payload that is sent again makes another transmission.
 *
 * @param sameMicros two arrivals of one user at one hydrophone that are closer than this are one reception
 * @param echoMicros the same for two arrivals with the same payload
 */
record ReceptionGrouper<L>(ArrayState<L> state, long maxDelayMicros, long sameMicros, long echoMicros) {
    Stream<Reception<L>> all() {
        return Stream.concat(state.pending.stream(), state.sent.stream().flatMap(List::stream));
    }

    /** A reception may come again after an idle flush, and from each window that sees it. */
    void add(Reception<L> reception) {
        Predicate<Reception<L>> same = other -> Math.abs(other.micros() - reception.micros())
                        < (other.carriesTheSame(reception) ? echoMicros : sameMicros)
                && other.packet().user() == reception.packet().user()
                && other.hydrophone().equals(reception.hydrophone());
        if (reception.alone()) {
            state.pending.removeIf(same);
        }
        if (all().noneMatch(same)) {
            state.pending.add(reception);
        }
    }

    /** Sends the transmissions that first arrive in a range, each with its receptions in time order. */
    void send(TimeRange range, Consumer<List<Reception<L>>> out) {
        state.pending.sort(
                Comparator.<Reception<L>>comparingLong(Reception::micros).thenComparing(Reception::hydrophone));
        for (Reception<L> first : List.copyOf(state.pending)) {
            if (range.contains(first.micros()) && state.pending.remove(first)) {
                List<Reception<L>> transmission = new ArrayList<>(List.of(first));
                for (Reception<L> other : List.copyOf(state.pending)) {
                    if (fits(transmission, other) && state.pending.remove(other)) {
                        transmission.add(other);
                    }
                }
                Optional<List<Reception<L>>> earlier = state.sent.stream()
                        .filter(sent -> transmission.stream().allMatch(r -> fits(sent, r) || isEchoOf(sent.get(0), r)))
                        .findFirst();
                if (earlier.isPresent()) {
                    earlier.get().addAll(transmission);
                } else {
                    state.sent.add(transmission);
                    out.accept(List.copyOf(transmission));
                }
            }
        }
    }

    private boolean fits(List<Reception<L>> transmission, Reception<L> reception) {
        // All of a transmission's receptions carry the same, so its first speaks for the rest.
        if (!transmission.get(0).carriesTheSame(reception)) {
            return false;
        }
        List<List<Reception<L>>> repeats = state.sent.stream()
                .filter(sent -> sent.get(0).carriesTheSame(reception))
                .toList();
        return transmission.stream()
                .allMatch(other -> Math.abs(other.micros() - reception.micros()) <= maxDelayMicros
                        && !other.hydrophone().equals(reception.hydrophone())
                        && keepsItsDelay(repeats, other, reception));
    }

    /** A hydrophone may have decoded only an echo, which comes too late to fit among the other receptions. */
    private boolean isEchoOf(Reception<L> first, Reception<L> reception) {
        long apartMicros = Math.abs(reception.micros() - first.micros());
        return first.carriesTheSame(reception) && apartMicros > maxDelayMicros && apartMicros < echoMicros;
    }

    /** Where one payload is sent over and over, a reception that was missed must not shift all the later ones. */
    private boolean keepsItsDelay(List<List<Reception<L>>> repeats, Reception<L> a, Reception<L> b) {
        for (int i = repeats.size() - 1; i >= 0; i--) {
            OptionalLong lastA = arrival(repeats.get(i), a);
            OptionalLong lastB = arrival(repeats.get(i), b);
            if (lastA.isPresent() && lastB.isPresent()) {
                return Math.abs(b.micros() - a.micros() - (lastB.getAsLong() - lastA.getAsLong())) < sameMicros;
            }
        }
        return true;
    }

    /** When a transmission reached the hydrophone of a reception. */
    private OptionalLong arrival(List<Reception<L>> transmission, Reception<L> like) {
        return transmission.stream()
                .filter(other -> other.hydrophone().equals(like.hydrophone()))
                .mapToLong(Reception::micros)
                .findFirst();
    }
}
