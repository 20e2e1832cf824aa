package org.otolith.engine.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Ties recorders' clocks to the one that keeps the time, each through a neighbour that is already placed.
 *
 * <ol>
 *   <li>{@link OffsetSearch} decodes excerpts of the two, until {@link Matcher} is sure of an offset.
 *   <li>{@link DriftTracker} follows that offset through the time that they share.
 *   <li>{@link Matcher} judges again, on all that is now decoded, and {@link ClockFit} draws the line.
 * </ol>
 */
public final class Synchronizer {
    private final TravelTimes travel;
    private final double maxSearchS;
    private final List<Placement> placed = new ArrayList<>();
    private final Map<Source, Failure> unplaced = new LinkedHashMap<>();
    private final List<Source> jumped = new ArrayList<>();

    /** How many rounds of the search each pair has had. */
    private final Map<Pair, Integer> rounds = new LinkedHashMap<>();

    private record Pair(Placement known, Source own) {}

    /** Why a recorder has no place. Of two causes, the later one here says more. */
    public enum Failure {
        /** Nothing in it has a time. */
        NO_TIME,
        /** It has no packets. */
        NO_PACKETS,
        /** No placed recorder has any of its payloads. */
        NOTHING_SHARED,
        /** The shared packets are too few, or their payloads repeat so that several offsets fit. */
        AMBIGUOUS,
        /** Payloads that were sent once fit two offsets. */
        TWO_OFFSETS
    }

    /**
     * The outcome.
     *
     * @param placed the first keeps the time
     * @param jumped the placed recorders whose offset does not hold for all their time
     */
    public record Result(List<Placement> placed, Map<Source, Failure> unplaced, List<Source> jumped) {}

    private Synchronizer(TravelTimes travel, double maxSearchS) {
        this.travel = travel;
        this.maxSearchS = maxSearchS;
    }

    /** The search for a recorder's first match decodes no stretch that is longer than {@code maxSearchS}. */
    public static Result run(List<Source> sources, Source keeper, TravelTimes travel, double maxSearchS)
            throws IOException {
        Synchronizer sync = new Synchronizer(travel, maxSearchS);
        sources.forEach(source -> sync.unplaced.put(source, source.isEmpty() ? Failure.NO_TIME : Failure.NO_PACKETS));
        sync.place(Placement.keepingTime(keeper));
        while (!sync.rounds.isEmpty()) {
            // The cheapest search comes first, so a neighbour is tried before much is spent on a distant recorder.
            sync.search(sync.rounds.entrySet().stream()
                    .min(Map.Entry.comparingByValue())
                    .orElseThrow()
                    .getKey());
        }
        return new Result(sync.placed, sync.unplaced, sync.jumped);
    }

    /**
     * The clock to trust if nobody has said which. Packets that came live have a computer's time. Of recorders, it is
     * the one whose start is in the middle, and of two the later, since a clock that resets goes to the past.
     */
    public static Optional<Source> likeliestKeeper(List<Source> sources) {
        boolean anyPackets = sources.stream().anyMatch(source -> !source.isRecording() && !source.isEmpty());
        List<Source> byStart = sources.stream()
                .filter(source -> !source.isEmpty() && source.isRecording() != anyPackets)
                .sorted(Comparator.comparingLong(source -> source.span().fromMicros()))
                .toList();
        return byStart.isEmpty() ? Optional.empty() : Optional.of(byStart.get(byStart.size() / 2));
    }

    private void place(Placement placement) {
        placed.add(placement);
        unplaced.remove(placement.source());
        rounds.keySet().removeIf(pair -> pair.own().equals(placement.source()));
        unplaced.keySet().stream()
                .filter(source -> !source.isEmpty())
                .forEach(source -> rounds.put(new Pair(placement, source), 0));
    }

    private void search(Pair pair) throws IOException {
        Source known = pair.known().source();
        Source own = pair.own();
        int round = rounds.merge(pair, 1, Integer::sum) - 1;
        Matcher.Verdict verdict = OffsetSearch.round(pair.known(), own, round);
        boolean holds = true;
        if (verdict.alignment().isPresent()) {
            holds = DriftTracker.follow(known, own, verdict.alignment().get());
            verdict = Matcher.match(known, own);
        }
        if (verdict.alignment().isPresent()) {
            if (verdict.jumped() || !holds) {
                jumped.add(own);
            }
            place(ClockFit.place(own, pair.known(), verdict.alignment().get().matches(), travel));
            return;
        }
        Failure failure = failureOf(own, verdict);
        unplaced.merge(own, failure, (one, other) -> one.compareTo(other) > 0 ? one : other);
        if (failure == Failure.TWO_OFFSETS
                || (known.isComplete() && own.isComplete())
                || OffsetSearch.stretchS(round + 1) > maxSearchS) {
            rounds.remove(pair);
        }
    }

    private static Failure failureOf(Source own, Matcher.Verdict verdict) {
        if (verdict.jumped()) {
            return Failure.TWO_OFFSETS;
        } else if (verdict.shared() > 0) {
            return Failure.AMBIGUOUS;
        }
        return own.log.size() > 0 ? Failure.NOTHING_SHARED : Failure.NO_PACKETS;
    }
}
