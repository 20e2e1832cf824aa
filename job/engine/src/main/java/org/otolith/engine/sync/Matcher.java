package org.otolith.engine.sync;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the one {@link Alignment} of two clocks' packets. It grows trial alignments from the rarest payloads, and takes
 * the best only if no other comes near it.
 */
final class Matcher {
    /** The own packets that trials start from: the rarest one in each of so many parts of the time. */
    private static final int SEED_PACKETS = 5;

    /** The partners that are tried for a payload that repeats, on each side of the stated time. */
    private static final int SEED_PARTNERS = 200;

    /** A trial takes so many packets on each side of its seed. */
    private static final int TRIAL_PACKETS = 50;

    private static final double MIN_SCORE = 3;

    /** Enough if all packets of both clocks are known, and nothing speaks for another offset. */
    private static final double MIN_COMPLETE_SCORE = 2;

    /** The best score must be more than this many times that of any other offset. */
    private static final double MARGIN = 3;

    /**
     * Excerpts were chosen to overlap at the best offset, so another may fit as well and still have a low score. It
     * counts if it has this score, and nearly as large a share of matches.
     */
    private static final double MIN_CYCLE_SCORE = 2;

    private static final double CYCLE_SHARE = 0.7;

    private Matcher() {}

    /**
     * What two clocks' packets show.
     *
     * @param alignment empty if no offset is sure
     * @param shared how many own packets have a payload that the other clock has heard
     * @param jumped whether payloads that were sent once fit another offset too
     */
    record Verdict(Optional<Alignment> alignment, int shared, boolean jumped) {}

    private record Trial(int index, Match seed, Alignment alignment, double score) {
        Trial without(Alignment other) {
            return new Trial(index, seed, alignment, alignment.scoreWithout(other.matches()));
        }
    }

    static Verdict match(Source known, Source own) {
        List<Heard> shared = own.log.all().stream()
                .filter(packet -> !known.log.with(packet.content()).isEmpty())
                .toList();
        List<Trial> trials = new ArrayList<>();
        Set<Match> tried = new HashSet<>();
        for (int index : seeds(known, own, shared)) {
            Heard packet = shared.get(index);
            for (Heard partner : known.log.near(packet.content(), packet.micros(), SEED_PARTNERS)) {
                Match seed = new Match(partner, packet);
                if (!tried.contains(seed)) {
                    Alignment trial = grow(new Alignment(known, own, seed), shared, index, TRIAL_PACKETS);
                    tried.addAll(trial.matches());
                    trials.add(new Trial(index, seed, trial, trial.scoreWithout(Set.of())));
                }
            }
        }
        Trial best = trials.stream().max(Comparator.comparing(Trial::score)).orElse(null);
        if (best == null) {
            return new Verdict(Optional.empty(), 0, false);
        }
        Alignment whole = grow(new Alignment(known, own, best.seed()), shared, best.index(), shared.size());
        List<Trial> rivals = trials.stream().map(trial -> trial.without(whole)).toList();
        Trial rival = Collections.max(rivals, Comparator.comparing(Trial::score));
        boolean cycles = whole.freshMatches() < MIN_COMPLETE_SCORE
                && rivals.stream()
                        .anyMatch(other -> other.score() >= MIN_CYCLE_SCORE
                                && other.alignment().matchedShare() > CYCLE_SHARE * whole.matchedShare());
        double needed = known.isComplete() && own.isComplete() ? MIN_COMPLETE_SCORE : MIN_SCORE;
        boolean sure = best.score() >= needed && best.score() > MARGIN * rival.score() && !cycles;
        // A payload that repeats has matches at many offsets, so only one that was sent once points to a clock's jump.
        long rivalContent = rival.seed().own().content();
        boolean jumped =
                rival.score() >= MIN_SCORE && !own.log.repeats(rivalContent) && !known.log.repeats(rivalContent);
        return new Verdict(sure ? Optional.of(whole) : Optional.empty(), shared.size(), jumped);
    }

    /** Payloads that repeat get seeds of their own, since only they can show a cycle. */
    private static int[] seeds(Source known, Source own, List<Heard> shared) {
        long[] pairs = shared.stream()
                .mapToLong(packet -> (long) known.log.with(packet.content()).size()
                        * own.log.with(packet.content()).size())
                .toArray();
        IntPredicate repeats = index -> known.log.repeats(shared.get(index).content())
                || own.log.repeats(shared.get(index).content());
        return Stream.of(repeats.negate(), repeats)
                .map(kind ->
                        IntStream.range(0, shared.size()).filter(kind).boxed().toList())
                // The last packet may be the only one to show that a clock was set late in its recording.
                .flatMapToInt(indices -> IntStream.concat(
                        rarestOfEachPart(indices, pairs),
                        indices.stream().skip(Math.max(0, indices.size() - 1)).mapToInt(index -> index)))
                .toArray();
    }

    private static IntStream rarestOfEachPart(List<Integer> indices, long[] pairs) {
        int parts = Math.min(SEED_PACKETS, indices.size());
        return IntStream.range(0, parts)
                .map(part -> Collections.min(
                        indices.subList(part * indices.size() / parts, (part + 1) * indices.size() / parts),
                        Comparator.comparingLong(index -> pairs[index])));
    }

    private static Alignment grow(Alignment alignment, List<Heard> shared, int index, int count) {
        alignment.extend(shared.subList(index, Math.min(shared.size(), index + count)));
        List<Heard> earlier = new ArrayList<>(shared.subList(Math.max(0, index - count), index));
        Collections.reverse(earlier);
        alignment.extend(earlier);
        return alignment;
    }
}
