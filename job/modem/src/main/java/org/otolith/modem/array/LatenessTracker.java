package org.otolith.modem.array;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Decides which hydrophones an array's window still waits for. The passes delay each hydrophone by a different time. So
 * a hydrophone counts as late by the times of its blocks that have entered the job, not by what has reached the array.
 */
final class LatenessTracker {
    /** Blocks this close belong to one inflow, whatever their order. More waits across real gaps too. */
    private static final long JOIN_MICROS = 3_000_000;

    /**
     * A filter's delay and a clock's drift keep the chunks from ending just where the blocks do. More goes on without
     * the last samples.
     */
    private static final long SLACK_MICROS = 50_000;

    /** The most by which a block's time can differ from that of its chunk, as a run allows. */
    private static final long JITTER_MICROS = 1_000_000;

    /** For each hydrophone. More follows more backfills at once, for state. */
    private static final int MAX_INFLOWS = 64;

    private final HydrophoneArray array;
    private final Map<String, List<ArrayState.Inflow>> inflows;
    private final Majority majority;

    LatenessTracker(HydrophoneArray array, ArrayState<?> state) {
        this.array = array;
        inflows = state.inflows;
        inflows.keySet().retainAll(array.hydrophones());
        majority = new Majority(array, state);
        inflows.forEach(
                (name, own) -> majority.assume(name, own.get(own.size() - 1).range()));
    }

    Majority majority() {
        return majority;
    }

    void entered(String hydrophone, TimeRange range) {
        List<ArrayState.Inflow> own = inflows.computeIfAbsent(hydrophone, name -> new ArrayList<>());
        int index = indexNear(own, range);
        ArrayState.Inflow old = index < 0 ? new ArrayState.Inflow(range, range.fromMicros(), false) : own.remove(index);
        own.add(new ArrayState.Inflow(
                old.range().hull(range),
                old.deliveredMicros(),
                old.ended() && range.toMicros() <= old.deliveredMicros() + SLACK_MICROS));
        if (own.size() > MAX_INFLOWS) {
            own.remove(0);
        }
    }

    void delivered(String hydrophone, TimeRange range, boolean ended) {
        if (indexNear(inflows.getOrDefault(hydrophone, List.of()), range) < 0) {
            entered(hydrophone, range);
        }
        List<ArrayState.Inflow> own = inflows.getOrDefault(hydrophone, List.of());
        int index = indexNear(own, range);
        TimeRange entered = own.get(index).range();
        boolean whole = ended && entered.toMicros() - range.toMicros() < JITTER_MICROS;
        own.set(
                index,
                new ArrayState.Inflow(
                        entered, whole ? Math.max(entered.toMicros(), range.toMicros()) : range.toMicros(), ended));
    }

    /** Whether the blocks of a range have been announced. */
    boolean hasEntered(String hydrophone, TimeRange range) {
        List<ArrayState.Inflow> own = inflows.getOrDefault(hydrophone, List.of());
        int index = indexNear(own, range);
        return index >= 0 && range.toMicros() <= own.get(index).range().toMicros() + JITTER_MICROS;
    }

    /** Whether the array as a whole, which has come to {@code frontMicros}, has moved on from a range. */
    boolean isPast(TimeRange range, long frontMicros) {
        return frontMicros >= range.toMicros() || newest() < range.fromMicros() - patienceMicros();
    }

    /** Whether a hydrophone that is not yet late has some of a range still to send. */
    boolean expects(TimeRange range, long frontMicros) {
        long front = Math.max(range.toMicros(), frontMicros);
        long first = inflows.values().stream()
                .mapToLong(own -> own.get(0).range().fromMicros())
                .min()
                .orElse(0);
        for (String hydrophone : array.hydrophones()) {
            List<ArrayState.Inflow> own = inflows.getOrDefault(hydrophone, List.of());
            long position = own.isEmpty() ? first : position(own);
            boolean mayYetCome = position < range.toMicros() && front - position <= patienceMicros();
            if (mayYetCome) {
                return true;
            }
        }
        return false;
    }

    /** Whether some of a range has entered the job and is still in its passes. */
    boolean isOnItsWay(TimeRange range) {
        return inflows.values().stream().flatMap(List::stream).anyMatch(inflow -> isOnItsWay(inflow, range));
    }

    boolean allHaveEnded() {
        return inflows.size() == array.hydrophones().size()
                && inflows.values().stream()
                        .map(own -> own.get(own.size() - 1))
                        .allMatch(inflow -> inflow.ended()
                                && !isOnItsWay(inflow, inflow.range())
                                && newest() - inflow.range().toMicros() <= patienceMicros());
    }

    private static boolean isOnItsWay(ArrayState.Inflow inflow, TimeRange range) {
        return inflow.range().overlaps(range.fromMicros(), range.toMicros())
                && inflow.deliveredMicros()
                        < Math.min(range.toMicros(), inflow.range().toMicros() - SLACK_MICROS);
    }

    private long newest() {
        return inflows.entrySet().stream()
                .filter(own -> !majority.isLeftOut(own.getKey()))
                .mapToLong(own -> position(own.getValue()))
                .max()
                .orElse(Long.MIN_VALUE / 2);
    }

    private static long position(List<ArrayState.Inflow> own) {
        return own.get(own.size() - 1).range().toMicros();
    }

    private static int indexNear(List<ArrayState.Inflow> own, TimeRange range) {
        int index = own.size() - 1;
        while (index >= 0
                && !own.get(index).range().overlaps(range.fromMicros() - JOIN_MICROS, range.toMicros() + JOIN_MICROS)) {
            index--;
        }
        return index;
    }

    private long patienceMicros() {
        return array.patience().toMillis() * 1000;
    }
}
