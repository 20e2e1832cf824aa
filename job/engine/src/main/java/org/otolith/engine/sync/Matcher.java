package org.otolith.engine.sync;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the one {@link Alignment} of two clocks' packets. It grows trial alignments from the rarest payloads, and takes
 * the best only if no other comes near it.
 */
final class Matcher {
    /** The own packets that trials start from: the rarest one in each of so many parts of the time. */
    private static final int SEED_PACKETS = 12;

    /** The partners that are tried for a payload that repeats, on each side of the stated time. */
    private static final int SEED_PARTNERS = 200;

    /** A trial takes so many packets on each side of its seed. */
    private static final int TRIAL_PACKETS = 100;

    private static final double MIN_SCORE = 3;

    /** Enough if all packets of both clocks are known, and nothing speaks for another offset. */
    private static final double MIN_COMPLETE_SCORE = 2;

    /** The best score must be more than this many times that of any other offset. */
    private static final double MARGIN = 3;

    private Matcher() {}

    /**
     * What two clocks' packets show.
     *
     * @param alignment empty if no offset is sure
     * @param shared how many own packets have a payload that the other clock has heard
     * @param rival a match at another offset that has good evidence too
     */
    record Verdict(Optional<Alignment> alignment, int shared, Optional<Match> rival) {}

    private record Trial(int index, Match seed, Alignment alignment, double score) {}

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
            return new Verdict(Optional.empty(), 0, Optional.empty());
        }
        Alignment whole = grow(new Alignment(known, own, best.seed()), shared, best.index(), shared.size());
        Trial rival = trials.stream()
                .map(trial -> new Trial(
                        trial.index(),
                        trial.seed(),
                        trial.alignment(),
                        trial.alignment().scoreWithout(whole.matches())))
                .max(Comparator.comparing(Trial::score))
                .orElseThrow();
        double needed = known.isComplete() && own.isComplete() ? MIN_COMPLETE_SCORE : MIN_SCORE;
        boolean sure = best.score() >= needed && best.score() > MARGIN * rival.score();
        // A payload that repeats has matches at many offsets, so only one that was sent once points to a clock's jump.
        long rivalContent = rival.seed().own().content();
        boolean jumped =
                rival.score() >= MIN_SCORE && !own.log.repeats(rivalContent) && !known.log.repeats(rivalContent);
        return new Verdict(
                sure ? Optional.of(whole) : Optional.empty(),
                shared.size(),
                jumped ? Optional.of(rival.seed()) : Optional.empty());
    }

    private static int[] seeds(Source known, Source own, List<Heard> shared) {
        Comparator<Integer> rarest = Comparator.comparingLong(index -> {
            long content = shared.get(index).content();
            return (long) known.log.with(content).size() * own.log.with(content).size();
        });
        int parts = Math.min(SEED_PACKETS, shared.size());
        return IntStream.range(0, parts)
                .map(part -> IntStream.range(part * shared.size() / parts, (part + 1) * shared.size() / parts)
                        .boxed()
                        .min(rarest)
                        .orElseThrow())
                .toArray();
    }

    private static Alignment grow(Alignment alignment, List<Heard> shared, int index, int count) {
        alignment.extend(shared.subList(index, Math.min(shared.size(), index + count)));
        List<Heard> earlier = new ArrayList<>(shared.subList(Math.max(0, index - count), index));
        Collections.reverse(earlier);
        alignment.extend(earlier);
        return alignment;
    }
}
