package org.otolith.engine.arrivals;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.otolith.engine.arrivals.Probe.Fit;

/** Finds a clock's offset at one moment. It tries {@link Probe}s from the start onwards until one leaves no doubt. */
final class OffsetSearch {
    /** Enough for a hydrophone that shares an eighth of its time with the others. */
    private static final int MIN_PROBES = 8;

    private static final int MAX_PROBES = 512;

    /** An offset this much smaller than the step to the next one is unlikely to be small by chance. */
    private static final double SURE_SHARE = 0.05;

    private OffsetSearch() {}

    /**
     * The offset that was chosen.
     *
     * @param rivalS another offset that fits as well, if the choice is doubtful
     */
    record Found(Fit fit, OptionalDouble rivalS) {}

    /** Looks at the hydrophone's pings between two of its own times. */
    static Optional<Found> find(List<PingPair> beacons, List<PingPair> others, double fromS, double toS) {
        List<Fit> best = List.of();
        boolean confirmed = false;
        for (double startS : starts(beacons, fromS, toS)) {
            Probe probe = new Probe(beacons, others, startS, toS);
            boolean first = best.isEmpty();
            if (first) {
                best = probe.smallestFits(false);
            }
            if (best.size() > 1) {
                List<Fit> witnessed = probe.smallestFits(true);
                confirmed = !witnessed.isEmpty();
                // Drift has added to a later offset, so its being the smallest says less.
                if (witnessed.size() == 1 || (confirmed && (first || !isSure(best)))) {
                    best = witnessed;
                }
            }
            if (confirmed || best.size() == 1) {
                break;
            }
        }
        if (best.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Found(
                best.get(0),
                isSure(best)
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(best.get(1).offsetS())));
    }

    private static boolean isSure(List<Fit> fits) {
        double offsetS = fits.get(0).offsetS();
        return fits.size() == 1
                || Math.abs(offsetS) < SURE_SHARE * Math.abs(fits.get(1).offsetS() - offsetS);
    }

    /** The first is where the pings would begin to overlap if the clock were right, as it most often nearly is. */
    private static List<Double> starts(List<PingPair> beacons, double fromS, double toS) {
        PingPair busiest = beacons.stream()
                .max(Comparator.comparingInt(
                        pair -> pair.own().from(toS) - pair.own().from(fromS)))
                .orElse(null);
        if (busiest == null) {
            return List.of();
        }
        int first = busiest.own().from(fromS);
        long count = (long) busiest.own().from(toS) - first;
        double knownFromS = beacons.stream()
                .mapToDouble(pair -> pair.known().timeS(0))
                .min()
                .orElseThrow();
        List<Double> starts = new ArrayList<>(List.of(Math.max(fromS, knownFromS), fromS));
        // A probe's cost follows the known pings, so few of those allow more probes.
        long probes = Math.min(
                Math.min(count, MAX_PROBES),
                MIN_PROBES * Math.max(1, count / busiest.known().size()));
        for (int i = 1; i < probes; i++) {
            starts.add(busiest.own().timeS(first + (int) (count * i / probes)));
        }
        return starts.stream().distinct().toList();
    }
}
