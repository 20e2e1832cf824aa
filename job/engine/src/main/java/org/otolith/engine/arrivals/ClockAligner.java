package org.otolith.engine.arrivals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;

/**
 * Lines up the hydrophones' clocks with that of one of them, by the beacons' pings.
 *
 * <p>The first hydrophone's pings are <i>known</i>: their times on the shared clock are its own. For each other
 * hydrophone, {@link OffsetSearch} finds where its pings fit the known ones, and {@link CoarseClock} follows its clock
 * from there. Its pings are then known too. So a hydrophone needs to share a beacon with only one other, and the first
 * one may stop early. What lies beyond a jump of a clock is lined up like another hydrophone.
 */
final class ClockAligner {
    /** For a path that is bent or reflected, and for a survey that is worse than it says. */
    private static final double PATH_TOLERANCE_S = 0.1;

    /** Each period costs a pass over the known pings. */
    private static final int MAX_PERIODS = 32;

    private final Site site;
    private final Path folder;
    private final List<List<CoarseClock>> clocks = new ArrayList<>();
    private final List<String> doubts = new ArrayList<>();
    private SortedMap<String, Pings> known = new TreeMap<>();

    /** A hydrophone's pings by node, between two times of its own. */
    record Period(int hydrophone, SortedMap<String, Pings> pings, double fromS, double toS) {
        private Period between(double newFromS, double newToS) {
            return new Period(hydrophone, pings, newFromS, newToS);
        }
    }

    /** Lines up as many of the periods as it can with {@code first}, which is one of them. */
    ClockAligner(Site site, Path folder, List<Period> periods, Period first) throws IOException {
        this.site = site;
        this.folder = folder;
        site.hydrophones().forEach(station -> clocks.add(new ArrayList<>()));
        take(first, CoarseClock.shared(first.fromS, first.toS), toleranceS(site));
        Deque<Period> waiting = new ArrayDeque<>(periods);
        waiting.remove(first);
        // The wide tolerance is the last resort. It holds wherever the beacons really are.
        while (alignAny(waiting, toleranceS(site), true) || alignAny(waiting, toleranceS(site) + crossingS(), false)) {
            waiting.removeIf(period -> clocks.get(period.hydrophone).size() >= MAX_PERIODS);
        }
    }

    /** How far a beacon's ping may be from the time that the survey gives for it. */
    static double toleranceS(Site site) {
        SoundSpeed speed = site.soundSpeed();
        double withinM = Stream.concat(site.hydrophones().stream(), site.beacons().stream())
                .mapToDouble(Station::withinM)
                .max()
                .orElseThrow();
        return PATH_TOLERANCE_S
                + 2 * withinM / speed.lowestMps()
                + site.spanM() * (1 / speed.lowestMps() - 1 / speed.middleMps());
    }

    private double crossingS() {
        return site.spanM() / site.soundSpeed().lowestMps();
    }

    /** A hydrophone's clock for each period in which it was lined up. */
    List<CoarseClock> clocksOf(int hydrophone) {
        return clocks.get(hydrophone);
    }

    long hydrophones() {
        return clocks.stream().filter(periods -> !periods.isEmpty()).count();
    }

    /** A sentence for each offset that may be wrong. */
    List<String> doubts() {
        return doubts;
    }

    /** Tries each waiting period once, or stops at the first success unless {@code all}. Says if any succeeded. */
    private boolean alignAny(Deque<Period> waiting, double toleranceS, boolean all) throws IOException {
        boolean any = false;
        for (int left = waiting.size(); left > 0 && (all || !any); left--) {
            Period period = waiting.remove();
            List<PingPair> beacons = pairs(period, true, toleranceS);
            Optional<OffsetSearch.Found> found = OffsetSearch.find(
                    beacons, pairs(period, false, toleranceS + crossingS()), period.fromS, period.toS);
            if (found.isEmpty()) {
                waiting.add(period);
                continue;
            }
            any = true;
            Probe.Fit fit = found.get().fit();
            found.get().rivalS().ifPresent(rivalS -> doubt(period, fit.offsetS(), rivalS));
            CoarseClock clock = CoarseClock.follow(beacons, fit, period.fromS, period.toS);
            take(period, clock, toleranceS);
            if (clock.fromS() > period.fromS) {
                waiting.add(period.between(period.fromS, Math.nextDown(clock.fromS())));
            }
            if (clock.toS() < period.toS) {
                waiting.add(period.between(Math.nextUp(clock.toS()), period.toS));
            }
        }
        return any;
    }

    private List<PingPair> pairs(Period period, boolean ofBeacons, double toleranceS) {
        List<PingPair> pairs = new ArrayList<>();
        period.pings.forEach((node, own) -> {
            Pings shared = known.get(node);
            if (shared != null && site.beaconIndex(node).isPresent() == ofBeacons) {
                pairs.add(new PingPair(own, shared, toleranceS));
            }
        });
        return pairs;
    }

    private void doubt(Period period, double offsetS, double rivalS) {
        doubts.add(String.format(
                Locale.ROOT,
                "The clock of %s is doubtful. The pings are so regular that it may be %s, which was taken, or %s, or "
                        + "further off. If that is wrong, so are its positions; correct its times to within a "
                        + "second, or add the column message.",
                site.hydrophones().get(period.hydrophone).name(),
                inWords(offsetS),
                inWords(rivalS)));
    }

    private static String inWords(double offsetS) {
        return String.format(Locale.ROOT, "%.1f s %s", Math.abs(offsetS), offsetS > 0 ? "behind" : "ahead");
    }

    /** Keeps a clock, and makes the pings that it covers known. */
    private void take(Period period, CoarseClock clock, double toleranceS) throws IOException {
        clocks.get(period.hydrophone).add(clock);
        SortedSet<String> nodes = new TreeSet<>(known.keySet());
        nodes.addAll(period.pings.keySet());
        try (PingWriter merged = new PingWriter(site, folder)) {
            for (String node : nodes) {
                double sameS = 2 * toleranceS + (site.beaconIndex(node).isPresent() ? 0 : crossingS());
                merge(node, period.pings, clock, sameS, merged);
            }
            known = merged.finish();
        }
    }

    /** An own ping within {@code sameS} of a known one is that ping. */
    private void merge(String node, Map<String, Pings> pings, CoarseClock clock, double sameS, PingWriter merged)
            throws IOException {
        Pings old = known.get(node);
        Pings own = pings.get(node);
        int next = 0;
        if (own != null) {
            for (int i = own.from(clock.fromS()); i < own.size() && own.timeS(i) <= clock.toS(); i++) {
                double timeS = own.timeS(i) + clock.offsetS(own.timeS(i));
                for (; old != null && next < old.size() && old.timeS(next) < timeS - sameS; next++) {
                    merged.add(node, old.timeS(next), old.key(next));
                }
                if (old == null || next == old.size() || old.timeS(next) > timeS + sameS) {
                    merged.add(node, timeS, own.key(i));
                }
            }
        }
        for (; old != null && next < old.size(); next++) {
            merged.add(node, old.timeS(next), old.key(next));
        }
    }
}
