package org.otolith.engine.arrivals;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import org.otolith.engine.arrivals.PingPair.Verdict;
import org.otolith.engine.arrivals.Probe.Fit;

/**
 * A hydrophone's clock against the shared one, for a period in which it did not jump. It is a straight line between
 * knots, and is good enough to tell which arrivals belong together, but not for a position.
 */
final class CoarseClock {
    /** Over a year, that is a knot every two hours. */
    private static final int MAX_KNOTS = 4096;

    /** So many conflicts with no match between them mean that the clock has jumped. */
    private static final int CONFLICTS_OF_A_JUMP = 6;

    private final double[] timesS;
    private final double[] offsetsS;

    private CoarseClock(SortedMap<Double, Double> knots) {
        timesS = knots.keySet().stream().mapToDouble(Double::doubleValue).toArray();
        offsetsS = knots.values().stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** The shared clock itself. */
    static CoarseClock shared(double fromS, double toS) {
        return new CoarseClock(new TreeMap<>(Map.of(fromS, 0.0, toS, 0.0)));
    }

    /** Follows the clock both ways from a fit, up to the given times of its own or to a jump. */
    static CoarseClock follow(List<PingPair> beacons, Fit fit, double fromS, double toS) {
        NavigableMap<Double, Double> knots = new TreeMap<>(Map.of(fit.timeS(), fit.offsetS()));
        // The way back starts with the rate that the way forward found, since few pings may lie before the fit.
        follow(beacons, fit.filter(), fit.timeS(), toS, knots);
        follow(beacons, rewound(fit, knots), fit.timeS(), fromS, knots);
        return new CoarseClock(knots);
    }

    private static OffsetFilter rewound(Fit fit, NavigableMap<Double, Double> knots) {
        OffsetFilter filter =
                new OffsetFilter(knots.lastKey(), knots.lastEntry().getValue(), fit.toleranceS());
        knots.descendingMap()
                .forEach((timeS, offsetS) -> filter.update(timeS, offsetS - filter.offsetS(timeS), fit.toleranceS()));
        return filter;
    }

    private static void follow(
            List<PingPair> beacons, OffsetFilter filter, double startS, double endS, Map<Double, Double> knots) {
        int step = endS > startS ? 1 : -1;
        Queue<OwnPing> next = new PriorityQueue<>(Comparator.comparingDouble(ping -> step * ping.timeS()));
        beacons.forEach(pair -> offer(next, pair, pair.own().from(startS) + Math.min(0, step)));
        long matchesPerKnot =
                1 + beacons.stream().mapToLong(pair -> pair.own().size()).sum() / MAX_KNOTS;
        long matches = 0;
        int conflicts = 0;
        double matchedS = startS;
        while (conflicts < CONFLICTS_OF_A_JUMP && !next.isEmpty()) {
            OwnPing ping = next.remove();
            if (step * (ping.timeS() - endS) > 0) {
                break;
            }
            offer(next, ping.pair(), ping.index() + step);
            Verdict verdict = ping.compare(filter, true);
            if (verdict == Verdict.MATCH) {
                conflicts = 0;
                matchedS = ping.timeS();
                if (matches++ % matchesPerKnot == 0) {
                    knots.put(matchedS, filter.offsetS(matchedS));
                }
            } else if (verdict == Verdict.CONFLICT) {
                conflicts++;
            }
        }
        knots.put(matchedS, filter.offsetS(matchedS));
        if (conflicts < CONFLICTS_OF_A_JUMP) {
            knots.put(endS, filter.offsetS(endS));
        }
    }

    private static void offer(Queue<OwnPing> next, PingPair pair, int index) {
        if (index >= 0 && index < pair.own().size()) {
            next.add(new OwnPing(pair, index));
        }
    }

    double fromS() {
        return timesS[0];
    }

    double toS() {
        return timesS[timesS.length - 1];
    }

    /** What to add to a time of the hydrophone's own, between {@link #fromS} and {@link #toS}. */
    double offsetS(double timeS) {
        int found = Arrays.binarySearch(timesS, timeS);
        if (found >= 0) {
            return offsetsS[found];
        }
        int after = -found - 1;
        double share = (timeS - timesS[after - 1]) / (timesS[after] - timesS[after - 1]);
        return offsetsS[after - 1] + share * (offsetsS[after] - offsetsS[after - 1]);
    }
}
