package org.otolith.engine.arrivals;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.engine.arrivals.PingPair.Verdict;

/**
 * A few of a hydrophone's pings, from one moment on, and the offsets at which they fit the known pings.
 *
 * <p>Each known ping of a beacon might be the same as one of the probe's first, which gives an offset to try. An offset
 * fits if few of the probe's other pings conflict with it, and more of them match than chance explains. A beacon with a
 * fixed period fits at many offsets. The other nodes, the <i>witnesses</i>, may then confirm one.
 */
final class Probe {
    /** More find an offset among pings that are denser or more often missed, and take longer. */
    private static final int PINGS_PER_BEACON = 64;

    private static final int PINGS_PER_WITNESS = 16;
    private static final int WITNESS_PINGS = 64;

    /** The pings that give offsets to try. One of them must be known. */
    private static final int ANCHORS = 12;

    private static final int MIN_ANCHORS_PER_BEACON = 3;

    /** The evidence, in nats, beyond what the luckiest of all the offsets would have by chance. */
    private static final double MARGIN = 6;

    /** An offset with this share of another's evidence may have had only less luck. */
    private static final double RIVAL_SHARE = 0.6;

    /** Late echoes make a few conflicts at the true offset too. */
    private static final int FREE_CONFLICTS = 2;

    private static final double REFUTED = -1;

    private final List<PingPair> beacons;
    private final List<OwnPing> pings;
    private final List<OwnPing> anchors;
    private final List<OwnPing> witnesses;
    private final double neededEvidence;

    /** At {@code timeS} of its own, the clock is {@code offsetS} behind the shared one. */
    record Fit(double timeS, double offsetS, double toleranceS, double evidence) {
        OffsetFilter filter() {
            return new OffsetFilter(timeS, offsetS, toleranceS);
        }

        private boolean agreesWith(Fit other) {
            return Math.abs(offsetS - other.offsetS) <= filter().gateS(other.timeS, toleranceS);
        }
    }

    Probe(List<PingPair> beacons, List<PingPair> others, double fromS, double toS) {
        this.beacons = beacons;
        pings = first(beacons, PINGS_PER_BEACON, fromS, toS).toList();
        anchors = first(beacons, Math.max(MIN_ANCHORS_PER_BEACON, ANCHORS / beacons.size()), fromS, toS)
                .toList();
        witnesses = first(others, PINGS_PER_WITNESS, fromS, toS)
                .limit(WITNESS_PINGS)
                .toList();
        neededEvidence = MARGIN
                + Math.log1p(anchors.stream()
                        .mapToDouble(anchor -> anchor.pair().known().size())
                        .sum());
    }

    private static Stream<OwnPing> first(List<PingPair> pairs, int count, double fromS, double toS) {
        return pairs.stream()
                .flatMap(pair -> IntStream.range(
                                pair.own().from(fromS), pair.own().from(toS))
                        .limit(count)
                        .mapToObj(index -> new OwnPing(pair, index)))
                .sorted(Comparator.comparingDouble(OwnPing::timeS));
    }

    /** The two smallest offsets that fit, the smaller first. With {@code confirmed}, the witnesses must agree. */
    List<Fit> smallestFits(boolean confirmed) {
        if (confirmed && witnesses.isEmpty()) {
            return List.of();
        }
        List<Fit> fits = smallestFits(confirmed, neededEvidence);
        return !fits.isEmpty() && RIVAL_SHARE * fits.get(0).evidence < neededEvidence
                ? smallestFits(confirmed, RIVAL_SHARE * fits.get(0).evidence)
                : fits;
    }

    private List<Fit> smallestFits(boolean confirmed, double needed) {
        List<Fit> fits = new ArrayList<>();
        for (OwnPing anchor : anchors) {
            Pings known = anchor.pair().known();
            List<OwnPing> rest = pings.subList(pings.indexOf(anchor) + 1, pings.size());
            int start = known.from(anchor.timeS());
            for (int step : new int[] {1, -1}) {
                for (int i = step > 0 ? start : start - 1; i >= 0 && i < known.size(); i += step) {
                    double offsetS = known.timeS(i) - anchor.timeS();
                    if (fits.size() == 2 && Math.abs(offsetS) >= Math.abs(fits.get(1).offsetS)) {
                        break;
                    }
                    if (known.key(i) == anchor.pair().own().key(anchor.index())) {
                        Fit fit = weigh(anchor, offsetS, rest, confirmed);
                        if (fit.evidence >= needed && fits.stream().noneMatch(fit::agreesWith)) {
                            fits.add(fit);
                            fits.sort(Comparator.comparingDouble(one -> Math.abs(one.offsetS)));
                            fits.subList(Math.min(2, fits.size()), fits.size()).clear();
                        }
                    }
                }
            }
        }
        return fits;
    }

    private Fit weigh(OwnPing anchor, double offsetS, List<OwnPing> rest, boolean confirmed) {
        Fit fit = new Fit(anchor.timeS(), offsetS, anchor.pair().toleranceS(), REFUTED);
        double evidence;
        if (confirmed) {
            evidence = evidence(witnesses, fit.filter(), false);
            if (evidence < MARGIN || evidence(rest, fit.filter(), true) == REFUTED) {
                return fit;
            }
        } else {
            evidence = evidence(rest, fit.filter(), true);
            if (evidence != REFUTED && anchor.pair().own().key(anchor.index()) != Pings.NO_KEY) {
                // The table says that the two are one message.
                evidence = Double.POSITIVE_INFINITY;
            } else if (evidence < MARGIN || evidence(witnesses, fit.filter(), false) == REFUTED) {
                return fit;
            }
        }
        return new Fit(fit.timeS, offsetS, fit.toleranceS, evidence);
    }

    /**
     * Minus the logarithm of the Chernoff bound on so many matches by chance, or {@link #REFUTED}. Each beacon can
     * refute an offset alone. The witnesses, whose times are rougher, can do so only together.
     */
    private double evidence(List<OwnPing> tried, OffsetFilter filter, boolean ofBeacons) {
        int[] credit = new int[ofBeacons ? beacons.size() : 1];
        int conflictCost = ofBeacons ? 2 : 1;
        int count = 0;
        int matches = 0;
        double chances = 0;
        for (OwnPing ping : tried) {
            PingPair pair = ping.pair();
            double gateS = filter.gateS(ping.timeS(), pair.toleranceS());
            if (!pair.covers(ping.timeS() + filter.offsetS(ping.timeS()), gateS)) {
                continue;
            }
            count++;
            chances += pair.chance(gateS);
            Verdict verdict = ping.compare(filter, ofBeacons);
            int voter = ofBeacons ? beacons.indexOf(pair) : 0;
            if (verdict == Verdict.MATCH) {
                matches++;
                credit[voter]++;
            } else if (verdict == Verdict.CONFLICT) {
                credit[voter] -= conflictCost;
                if (credit[voter] < -2 * FREE_CONFLICTS) {
                    return REFUTED;
                }
            }
        }
        if (matches <= chances) {
            return 0;
        }
        int misses = count - matches;
        return matches * Math.log(matches / chances)
                + (misses == 0 ? 0 : misses * Math.log(misses / (count - chances)));
    }
}
