package org.otolith.engine.position;

import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.otolith.engine.calibration.SiteFit;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;

/** Finds a site's faults, and reports each once when it begins. */
record FaultFinder(Site site, LocatorState state, Consumer<SiteFault> out) {
    /** A beacon is silent after so many of its intervals, and at least this time. */
    private static final int SILENT_INTERVALS = 6;

    private static final long MIN_SILENCE_MICROS = 60_000_000;

    /** Until its interval is known, it gets this long. Some beacons send only every ten minutes. */
    private static final long FIRST_SILENCE_MICROS = 1_800_000_000L;

    /** A long interval is forgotten by this factor with each ping. */
    private static final double FORGETTING = 0.9;

    /** Further hydrophones outside the site are not named. */
    private static final int MAX_FAULTS = 1000;

    private static final String SIZE_MARK = "\t";

    void notInSite(String hydrophone) {
        if (state.faults.size() < MAX_FAULTS) {
            report(SiteFault.notInSite(hydrophone));
        }
    }

    /** Any message shows that the hydrophones were listening at its time. */
    void heard(HeardMessage message) {
        state.beacons.replaceAll((name, watch) -> afterPause(watch, message.micros() - state.latestMicros));
        state.latestMicros = message.micros();
        for (Station beacon : site.beacons()) {
            LocatorState.BeaconWatch watch = state.beacons.computeIfAbsent(
                    beacon.name(), name -> new LocatorState.BeaconWatch(message.micros(), 0, OptionalLong.empty()));
            long silentMicros = message.micros() - watch.sinceMicros();
            if (beacon.name().equals(message.node())) {
                long intervalMicros =
                        Math.max(message.micros() - watch.heardMicros().orElse(message.micros()), (long)
                                (FORGETTING * watch.intervalMicros()));
                state.beacons.put(
                        beacon.name(),
                        new LocatorState.BeaconWatch(
                                message.micros(), intervalMicros, OptionalLong.of(message.micros())));
                state.faults.remove(SiteFault.key(SiteFault.Kind.SILENT_BEACON, beacon.name()));
            } else if (silentMicros > allowedMicros(watch)) {
                report(SiteFault.silent(beacon, watch.heardMicros().isPresent()));
            }
        }
    }

    /** A pause in all messages, as on a duty cycle, counts as only one of a beacon's intervals. */
    private static LocatorState.BeaconWatch afterPause(LocatorState.BeaconWatch watch, long pauseMicros) {
        long excusedMicros = Math.max(0, pauseMicros - allowedMicros(watch) / SILENT_INTERVALS);
        return new LocatorState.BeaconWatch(
                watch.sinceMicros() + excusedMicros, watch.intervalMicros(), watch.heardMicros());
    }

    private static long allowedMicros(LocatorState.BeaconWatch watch) {
        return watch.intervalMicros() == 0
                ? FIRST_SILENCE_MICROS
                : Math.max(MIN_SILENCE_MICROS, SILENT_INTERVALS * watch.intervalMicros());
    }

    /** A move is reported again when its distance has changed by half, since the first fit after it may be poor. */
    void fitted(SiteFit fit) {
        if (fit.canJudgeStations()) {
            Map<Station, Place> moved = fit.moved();
            moved.forEach((station, place) -> {
                long size = Math.round(Math.log(place.horizontalDistanceM(station.place())) / Math.log(1.5));
                report(SiteFault.moved(station, place), SIZE_MARK + size);
            });
            forgetMended(fit);
            fit.disagreeing().stream()
                    .filter(hydrophone -> !moved.containsKey(hydrophone))
                    .forEach(hydrophone -> report(SiteFault.disagreeing(hydrophone)));
        }
    }

    /** A station that is back at its survey is reported again if it leaves it. */
    private void forgetMended(SiteFit fit) {
        for (Station station : fit.inPlace()) {
            String moved = SiteFault.key(SiteFault.Kind.MOVED, station.name());
            state.faults.removeIf(key -> key.startsWith(moved + SIZE_MARK));
            state.faults.remove(SiteFault.key(SiteFault.Kind.DISAGREEING, station.name()));
        }
    }

    /** At the end of the input, names the beacons that were never heard. */
    void finish() {
        site.beacons().stream()
                .filter(beacon -> Stream.ofNullable(state.beacons.get(beacon.name()))
                        .anyMatch(watch -> watch.heardMicros().isEmpty()))
                .forEach(beacon -> report(SiteFault.silent(beacon, false)));
    }

    private void report(SiteFault fault) {
        report(fault, "");
    }

    private void report(SiteFault fault, String detail) {
        if (state.faults.add(SiteFault.key(fault.kind(), fault.name()) + detail)) {
            out.accept(fault);
        }
    }
}
