package org.otolith.engine.site;

import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;

/**
 * The config file's {@code site}.
 *
 * @param origin null if places are known only in metres
 * @param depthM of the water, where it is deepest
 * @param hydrophones the first one keeps the time
 * @param beacons nodes at known places; if there are none, the hydrophones share one clock
 */
public record Site(
        @Nullable Degrees origin,
        SoundSpeed soundSpeed,
        double depthM,
        List<Station> hydrophones,
        List<Station> beacons)
        implements Serializable {
    /** Two hydrophones give only a curve. */
    public static final int MIN_HYDROPHONES = 3;

    /** The cost of the fit grows with the cube of these. */
    public static final int MAX_HYDROPHONES = 64;

    public static final int MAX_BEACONS = 64;
    static final double MAX_DEPTH_M = 11_000;

    /** No packet carries this far, so a larger site has a wrong number in it. */
    private static final double MAX_SPAN_M = 100_000;

    public Site {
        hydrophones = List.copyOf(hydrophones);
        beacons = List.copyOf(beacons);
        Require.inRange("depth-m", depthM, 0.1, MAX_DEPTH_M);
        Require.that(
                hydrophones.size() >= MIN_HYDROPHONES && hydrophones.size() <= MAX_HYDROPHONES,
                "the site has %s hydrophones; list %s to %s."
                        .formatted(hydrophones.size(), MIN_HYDROPHONES, MAX_HYDROPHONES));
        Require.that(
                beacons.size() <= MAX_BEACONS,
                "the site has %s beacons; list at most %s.".formatted(beacons.size(), MAX_BEACONS));
        check(hydrophones, hydrophones.get(0), depthM);
        check(beacons, hydrophones.get(0), depthM);
    }

    private static void check(List<Station> stations, Station first, double depthM) {
        Set<String> names = new HashSet<>();
        for (Station station : stations) {
            Require.that(names.add(station.name()), "'%s' is listed twice; remove one.".formatted(station.name()));
            Require.that(
                    station.place().depthM() <= depthM + station.withinM(),
                    "'%s' is deeper than the water; correct its depth-m, or the site's.".formatted(station.name()));
            Require.that(
                    station.place().distanceM(first.place()) <= MAX_SPAN_M,
                    "'%s' is over 100 km from '%s'; check the places of both.".formatted(station.name(), first.name()));
        }
    }

    /** A hydrophone's index in {@link #hydrophones}. */
    public OptionalInt hydrophoneIndex(String name) {
        return indexOf(name, hydrophones);
    }

    public OptionalInt beaconIndex(String name) {
        return indexOf(name, beacons);
    }

    private static OptionalInt indexOf(String name, List<Station> stations) {
        for (int i = 0; i < stations.size(); i++) {
            if (stations.get(i).name().equals(name)) {
                return OptionalInt.of(i);
            }
        }
        return OptionalInt.empty();
    }

    /** The largest distance between two hydrophones. */
    public double spanM() {
        return hydrophones.stream()
                .flatMapToDouble(one ->
                        hydrophones.stream().mapToDouble(other -> one.place().distanceM(other.place())))
                .max()
                .orElseThrow();
    }
}
