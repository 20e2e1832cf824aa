package org.otolith.engine.sync;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.otolith.engine.clock.Offsets;
import org.otolith.modem.array.TimeRange;

/**
 * One way to pair the packets of two clocks. It grows from a single match, and follows the offset as that drifts. Each
 * match has a weight, which says how unlikely it would be at a wrong offset:
 *
 * <ul>
 *   <li>1 for a payload that was sent only once;
 *   <li>1/2 for a payload that repeats, if it differs from the sender's previous one, or if both clocks measure the
 *       same irregular interval since that one;
 *   <li>0 otherwise. So a beacon that sends the same bytes at a fixed period never places a recorder.
 * </ul>
 */
final class Alignment {
    /** How far temperature can move a drift from its mean. More decodes longer excerpts. */
    private static final double WANDER = 5e-6;

    /** Two clocks measure a fixed sender's interval alike to within this, besides their drift. Echoes need the room. */
    private static final double SAME_INTERVAL_S = 0.03;

    /** An interval is irregular if it is this many tolerances from every multiple of the sender's shortest. */
    private static final int IRREGULAR = 3;

    private final Source known;
    private final Source own;
    private final Map<Match, Double> weights = new LinkedHashMap<>();
    private final Map<Match.Route, Match> previous = new HashMap<>();
    private final Map<Long, Double> shortestIntervalsS = new HashMap<>();

    /** The offsets of the seed and of the matches that have a weight, by own time. */
    private final TreeMap<Long, Long> offsets = new TreeMap<>();

    /** The own packets for which a match would have been seen. */
    private int tested;

    Alignment(Source known, Source own, Match seed) {
        this.known = known;
        this.own = own;
        offsets.put(seed.own().micros(), seed.offsetMicros());
    }

    /** Matches packets of the own clock, which must come in order away from the seed. */
    void extend(Iterable<Heard> packets) {
        previous.clear();
        for (Heard packet : packets) {
            long expectedMicros = knownMicros(packet.micros());
            double slackS = slackS(packet.micros());
            tested += known.hasListenedAt(expectedMicros) ? 1 : 0;
            known.log
                    .nearest(packet.content(), expectedMicros)
                    .filter(partner -> Math.abs(partner.micros() - expectedMicros) <= 1e6 * slackS)
                    .ifPresent(partner -> add(new Match(partner, packet), slackS));
        }
    }

    private void add(Match match, double slackS) {
        double weight = weightOf(match);
        previous.put(match.route(), match);
        if (weight > 0) {
            offsets.put(match.own().micros(), match.offsetMicros());
        }
        // Far from the sure matches, the nearest repeat of a payload may be the wrong one.
        if (weight > 0 || slackS < Offsets.TRAVEL_S + 1) {
            weights.put(match, weight);
        }
    }

    private double weightOf(Match match) {
        Heard packet = match.own();
        if (!own.log.repeats(packet.content()) && !known.log.repeats(packet.content())) {
            // An excerpt may be too short to show that a sender repeats itself.
            boolean sentOnce = own.log.varies(packet.user())
                    || known.log.varies(packet.user())
                    || (own.isComplete() && known.isComplete());
            return sentOnce ? 1 : 0;
        }
        Match before = previous.get(match.route());
        if (before == null) {
            return 0;
        } else if (before.own().content() != packet.content()) {
            return 0.5;
        }
        double intervalS = Math.abs(packet.micros() - before.own().micros()) / 1e6;
        double toleranceS = SAME_INTERVAL_S + Offsets.MAX_DRIFT * intervalS;
        double periodS = shortestIntervalsS.computeIfAbsent(
                packet.content(),
                content ->
                        Math.min(shortestIntervalS(own.log.with(content)), shortestIntervalS(known.log.with(content))));
        boolean same = Math.abs(match.offsetMicros() - before.offsetMicros()) <= 1e6 * toleranceS;
        return same && Math.abs(Math.IEEEremainder(intervalS, periodS)) > IRREGULAR * toleranceS ? 0.5 : 0;
    }

    private static double shortestIntervalS(Collection<Heard> inTime) {
        Map<String, Long> latestMicros = new HashMap<>();
        double shortestS = Double.POSITIVE_INFINITY;
        for (Heard packet : inTime) {
            Long before = latestMicros.put(packet.hydrophone(), packet.micros());
            shortestS = before == null ? shortestS : Math.min(shortestS, (packet.micros() - before) / 1e6);
        }
        return shortestS;
    }

    /** The time that the placed recorder is expected to show at an own time. */
    long knownMicros(long ownMicros) {
        Map.Entry<Long, Long> nearest = nearest(ownMicros);
        double drift = driftError() < Offsets.MAX_DRIFT
                ? (offsets.lastEntry().getValue() - offsets.firstEntry().getValue()) / 1e6 / spanS()
                : 0;
        return ownMicros + nearest.getValue() + Math.round(drift * (ownMicros - nearest.getKey()));
    }

    /** How far off {@link #knownMicros} can be. */
    double slackS(long ownMicros) {
        double distanceS = Math.abs(ownMicros - nearest(ownMicros).getKey()) / 1e6;
        return Offsets.TRAVEL_S + distanceS * Math.min(Offsets.MAX_DRIFT, driftError());
    }

    private double driftError() {
        return Offsets.TRAVEL_S / spanS() + WANDER;
    }

    private Map.Entry<Long, Long> nearest(long ownMicros) {
        Map.Entry<Long, Long> before = offsets.floorEntry(Math.max(ownMicros, offsets.firstKey()));
        Map.Entry<Long, Long> after = offsets.ceilingEntry(Math.min(ownMicros, offsets.lastKey()));
        return ownMicros - before.getKey() <= after.getKey() - ownMicros ? before : after;
    }

    /** From the first sure match to the last, by the own clock. */
    TimeRange span() {
        return new TimeRange(offsets.firstKey(), offsets.lastKey());
    }

    double spanS() {
        return (offsets.lastKey() - offsets.firstKey()) / 1e6;
    }

    Set<Match> matches() {
        return weights.keySet();
    }

    /** Those that have a weight. */
    Stream<Match> sureMatches() {
        return weights.entrySet().stream().filter(match -> match.getValue() > 0).map(Map.Entry::getKey);
    }

    /** The share of the packets that have a match, of those that could have one. */
    double matchedShare() {
        return (double) weights.size() / Math.max(1, tested);
    }

    /** The matches of senders that have never repeated a payload, and so have no cycle of payloads. */
    long freshMatches() {
        return sureMatches()
                .map(match -> match.own().user())
                .filter(user -> !own.log.userRepeats(user) && !known.log.userRepeats(user))
                .count();
    }

    /** The sum of the weights, without those of some matches. A transmission that many channels heard counts once. */
    double scoreWithout(Set<Match> others) {
        Map<Heard, Double> byTransmission = new HashMap<>();
        weights.forEach((match, weight) -> {
            if (weight > 0 && !others.contains(match)) {
                boolean repeats = known.log.repeats(match.own().content());
                Heard first = known.log.with(match.own().content()).get(0);
                byTransmission.merge(repeats ? match.known() : first, weight, Math::max);
            }
        });
        return byTransmission.values().stream().mapToDouble(weight -> weight).sum();
    }
}
