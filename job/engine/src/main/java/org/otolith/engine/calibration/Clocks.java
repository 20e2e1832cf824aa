package org.otolith.engine.calibration;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;

/**
 * Where each hydrophone's clock is counted from. A clock is a straight line through its <i>anchor</i>, which is its
 * latest arrival from a beacon, and holds only for that arrival's run. A site with no beacons has one true clock.
 */
public final class Clocks {
    /** Two good clocks, with the sound's travel between them, differ by less than this. */
    private static final long AGREEING_MICROS = 5_000_000;

    private final boolean shared;
    private final @Nullable FirstArrival[] anchors;
    private final long[] anchorMicros;
    private final int[] pings;

    /** The pings are in the order of their times. */
    Clocks(Site site, List<Ping> window) {
        shared = site.beacons().isEmpty();
        anchors = new FirstArrival[site.hydrophones().size()];
        anchorMicros = new long[anchors.length];
        pings = new int[anchors.length];
        for (int i = window.size() - 1; i >= 0; i--) {
            HeardMessage message = window.get(i).message();
            if (site.beaconIndex(message.node()).isPresent()) {
                message.arrivals()
                        .forEach(arrival -> site.hydrophoneIndex(arrival.hydrophone())
                                .ifPresent(hydrophone -> count(hydrophone, arrival, message)));
            }
        }
    }

    private void count(int hydrophone, FirstArrival arrival, HeardMessage message) {
        if (anchors[hydrophone] == null) {
            anchors[hydrophone] = arrival;
            anchorMicros[hydrophone] = message.micros();
        }
        pings[hydrophone] += covers(hydrophone, arrival) ? 1 : 0;
    }

    public boolean areShared() {
        return shared;
    }

    boolean covers(int hydrophone, FirstArrival arrival) {
        FirstArrival anchor = anchors[hydrophone];
        return shared || (anchor != null && anchor.run().equals(arrival.run()));
    }

    /** How many arrivals from beacons a clock rests on. */
    int pings(int hydrophone) {
        return pings[hydrophone];
    }

    /** The first hydrophone that has a clock, or −1. Its line is taken as true. */
    int reference() {
        return IntStream.range(0, pings.length)
                .filter(h -> pings[h] > 0)
                .findFirst()
                .orElse(-1);
    }

    /** An arrival's time since its clock's anchor, or on a shared clock since {@link #zeroMicros}. */
    double sinceAnchorS(int hydrophone, FirstArrival arrival, HeardMessage message) {
        FirstArrival anchor = anchors[hydrophone];
        return anchor == null ? (arrival.micros() - message.micros()) / 1e6 : arrival.offsetS() - anchor.offsetS();
    }

    /** Roughly how long after the reference's anchor a clock's own anchor came. */
    double anchorLagS(int hydrophone) {
        return pings[hydrophone] == 0 ? 0 : (anchorMicros[hydrophone] - anchorMicros[reference()]) / 1e6;
    }

    /** The moment from which the model counts a message's times. */
    public long zeroMicros(HeardMessage message) {
        int reference = reference();
        FirstArrival anchor = reference < 0 ? null : anchors[reference];
        if (anchor == null) {
            return message.micros();
        }
        // Another hydrophone stands in for the first only if their clocks agree.
        return reference == 0 || Math.abs(anchor.micros() - anchorMicros[reference]) < AGREEING_MICROS
                ? anchor.micros()
                : anchorMicros[reference];
    }
}
