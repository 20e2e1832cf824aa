package org.otolith.engine.position;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.otolith.engine.calibration.ClockedArrival;
import org.otolith.engine.calibration.DepthPrior;
import org.otolith.engine.calibration.Medians;
import org.otolith.engine.calibration.Ping;
import org.otolith.engine.calibration.SiteFit;
import org.otolith.engine.calibration.SiteFitter;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;

/** Keeps the window of pings that the site is fitted to, decides when to fit again, and notices a clock's step. */
final class Calibrator {
    /** With fewer, a clock's offset and drift have no check. */
    static final int MIN_PINGS = 3;

    /** The first fit that is used has so many pings of each beacon, but need not wait for more than the second. */
    private static final int FIRST_ROUNDS = 2;

    private static final int MAX_FIRST_PINGS = 8;

    /** The window holds at least so many pings of beacons, and so many of each. More costs time in each fit. */
    private static final int BEACON_PINGS = 64;

    private static final int ROUNDS = 8;

    /** Beyond the window's count, a beacon's pings are kept for this long. */
    private static final long MAX_AGE_MICROS = 4 * 3_600_000_000L;

    /** A fit that is this far ahead of a ping is dropped, as when an earlier card is published after a later one. */
    private static final long MAX_AHEAD_MICROS = 600_000_000;

    /** The window also holds so many messages of other nodes. They show the layers and the survey from more sides. */
    private static final int OTHER_PINGS = 96;

    /** The site is fitted again when this share of the beacons' pings is new, or after this time. */
    private static final double FRESH_SHARE = 0.25;

    private static final long REFIT_MICROS = 60_000_000;

    /** With no new ping of a beacon, there is less to gain. */
    private static final long SLOW_REFIT_MICROS = 600_000_000;

    /** Until the window is full of other pings, it is also fitted each time that they have doubled, from this many. */
    private static final int FIRST_OTHER_PINGS = 4;

    /** A beacon's arrival misses the fit by so many deviations, and by at least this distance. */
    private static final double MISS_DEVIATIONS = 6;

    private static final double MIN_MISS_M = 0.5;

    /** After so many misses in a row, a hydrophone has moved or its clock has stepped. Fewer blames it for echoes. */
    private static final int STEP_MISSES = 4;

    private final Site site;

    /** The fit depends on the pings alone, so it is no part of the state. */
    private List<Ping> fittedTo = List.of();

    private SiteFit fit;

    Calibrator(Site site) {
        this.site = site;
        fit = SiteFitter.fit(site, fittedTo);
    }

    SiteFit fit(LocatorState state) {
        if (!fittedTo.equals(state.fitted)) {
            fit = SiteFitter.fit(site, state.fitted);
        }
        fittedTo = state.fitted;
        return fit;
    }

    /** Whether the fit has enough pings to tell the clocks from the water. */
    boolean isReady(LocatorState state) {
        return beaconPings(state.fitted)
                >= Math.min(MAX_FIRST_PINGS, FIRST_ROUNDS * site.beacons().size());
    }

    /** A hydrophone's error beyond what the fit knows of. One late miss is probably an echo. */
    double noiseM(LocatorState state, int hydrophone) {
        LocatorState.Misses misses =
                state.misses.get(site.hydrophones().get(hydrophone).name());
        boolean stepped = misses != null && (misses.count() > 1 || misses.lateM() < 0);
        return Math.hypot(
                Math.max(state.errors.noiseM, fit(state).noiseM()), misses != null && stepped ? misses.lateM() : 0);
    }

    /** Returns whether the site has been fitted again. */
    boolean addBeacon(LocatorState state, HeardMessage message, int beacon) {
        if (latestMicros(state.fitted) - message.micros() > MAX_AHEAD_MICROS) {
            state.fitted = List.of();
            state.fresh.clear();
        }
        List<ClockedArrival> clocked = fit(state).clocked(message, MIN_PINGS);
        Place place = fit(state).model().place(site.hydrophones().size() + beacon);
        if (clocked.size() >= Site.MIN_HYDROPHONES && isReady(state)) {
            check(
                    state,
                    message,
                    new Ranges(fit(state), clocked, DepthPrior.of(message, site), h -> state.errors.noiseM),
                    place);
        }
        state.fresh.add(new Ping(message, place));
        return refitIf(
                state,
                clocked.size() < message.arrivals().size()
                        || state.misses.values().stream().anyMatch(misses -> misses.count() >= STEP_MISSES)
                        || beaconPings(state.fresh) >= FRESH_SHARE * beaconPings(state.fitted),
                REFIT_MICROS);
    }

    boolean addOther(LocatorState state, Ping ping) {
        state.fresh.add(ping);
        long fresh = state.fresh.size() - beaconPings(state.fresh);
        long fitted = state.fitted.size() - beaconPings(state.fitted);
        if (fresh > OTHER_PINGS) {
            state.fresh.stream().filter(old -> !isBeacon(old)).findFirst().ifPresent(state.fresh::remove);
        }
        return refitIf(state, fitted < OTHER_PINGS && fresh >= Math.max(FIRST_OTHER_PINGS, fitted), SLOW_REFIT_MICROS);
    }

    /** A beacon's place is known, so all its arrivals but one are spare. */
    private void check(LocatorState state, HeardMessage message, Ranges ranges, Place place) {
        double[] sentM = ranges.sentM(place);
        double[] variancesM2 = ranges.ownVariancesM2(place);
        double medianM = Medians.of(sentM);
        for (int i = 0; i < sentM.length; i++) {
            double lateM = sentM[i] - medianM;
            String name = site.hydrophones().get(ranges.hydrophoneOf(i)).name();
            LocatorState.Misses before = state.misses.remove(name);
            if (Math.abs(lateM) > Math.max(MIN_MISS_M, MISS_DEVIATIONS * Math.sqrt(variancesM2[i]))) {
                state.misses.put(
                        name,
                        before == null
                                ? new LocatorState.Misses(1, message.micros(), lateM)
                                : new LocatorState.Misses(before.count() + 1, before.sinceMicros(), lateM));
            }
            if (lateM != 0) {
                state.errors.learnShares(lateM, 2 * variancesM2[i]);
            }
        }
    }

    private boolean refitIf(LocatorState state, boolean due, long everyMicros) {
        boolean refits = due || latestMicros(state.fresh) - latestMicros(state.fitted) >= everyMicros;
        if (refits) {
            refit(state);
        }
        return refits;
    }

    private static long latestMicros(List<Ping> pings) {
        return pings.isEmpty() ? 0 : pings.get(pings.size() - 1).message().micros();
    }

    void refit(LocatorState state) {
        List<Ping> window = new ArrayList<>(state.fitted);
        window.addAll(state.fresh);
        window.sort(Comparator.comparingLong(ping -> ping.message().micros()));
        state.fresh.clear();
        state.misses.forEach((hydrophone, misses) -> window.replaceAll(
                ping -> misses.count() >= STEP_MISSES && ping.message().micros() < misses.sinceMicros()
                        ? ping.without(hydrophone)
                        : ping));
        state.misses.values().removeIf(misses -> misses.count() >= STEP_MISSES);
        state.fitted = latestOf(window);
    }

    /** A beacon that sends often must not push out one that sends seldom. */
    private List<Ping> latestOf(List<Ping> pings) {
        Deque<Ping> kept = new ArrayDeque<>();
        Map<String, Integer> rounds = new HashMap<>();
        int beacons = 0;
        int others = 0;
        for (int i = pings.size() - 1; i >= 0; i--) {
            Ping ping = pings.get(i);
            boolean keeps;
            if (isBeacon(ping)) {
                boolean seldom = rounds.merge(ping.message().node(), 1, Integer::sum) <= ROUNDS
                        && latestMicros(pings) - ping.message().micros() < MAX_AGE_MICROS;
                keeps = beacons++ < BEACON_PINGS || seldom;
            } else {
                // Before the beacons' latest pings, the clocks are hardly known.
                keeps = others++ < OTHER_PINGS && beacons < BEACON_PINGS;
            }
            if (keeps) {
                kept.addFirst(ping);
            }
        }
        return List.copyOf(kept);
    }

    private boolean isBeacon(Ping ping) {
        return site.beaconIndex(ping.message().node()).isPresent();
    }

    private long beaconPings(List<Ping> pings) {
        return pings.stream().filter(this::isBeacon).count();
    }
}
