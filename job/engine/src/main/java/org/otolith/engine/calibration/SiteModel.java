package org.otolith.engine.calibration;

import java.util.OptionalInt;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;

/**
 * Predicts arrivals from a site's parameters: three for the water, a shift for each station, and an offset and a drift
 * for each clock. All times are in metres, at the middle of the site's range of speeds. The path over a distance D is
 *
 * <pre>D · (1 + slowness + layering · (mean depth of its ends − half the water's depth) − bending · (D / span)²)</pre>
 *
 * <p>In water whose speed changes evenly with depth, that is the true path to second order.
 */
public final class SiteModel {
    private static final int SLOWNESS = 0;
    private static final int LAYERING = 1;
    private static final int BENDING = 2;
    private static final int FIRST_STATION = 3;

    /** The deviation of the layering, which is 0.3 m/s for each metre of depth: a coastal sea in summer. */
    private static final double LAYERING_PER_M = 2e-4;

    private static final double DRIFT = 1e-4;

    /** An offset has no prior. This only keeps the equations solvable for clocks that no beacon joins. */
    private static final double OFFSET_M = 1000;

    final double[] values;
    private final Site site;
    private final Clocks clocks;
    private final double spanM;

    /** How a predicted arrival changes with each of the parameters that it depends on. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared, and the fit reads it in its inner loop.
    record Slopes(int[] parameters, double[] values) {}

    SiteModel(Site site, Clocks clocks) {
        this.site = site;
        this.clocks = clocks;
        spanM = Math.max(1, site.spanM());
        values = new double[offsetAt(site.hydrophones().size())];
        for (int hydrophone = 0; hydrophone < site.hydrophones().size(); hydrophone++) {
            values[offsetAt(hydrophone)] = unitMps() * clocks.anchorLagS(hydrophone);
        }
    }

    /** The speed that turns seconds into the model's metres. */
    public double unitMps() {
        return site.soundSpeed().middleMps();
    }

    /** At half the water's depth. */
    public double soundSpeedMps() {
        return unitMps() / (1 + values[SLOWNESS]);
    }

    /** The stations are the hydrophones, and then the beacons. */
    int stations() {
        return site.hydrophones().size() + site.beacons().size();
    }

    Station station(int station) {
        int hydrophones = site.hydrophones().size();
        return station < hydrophones
                ? site.hydrophones().get(station)
                : site.beacons().get(station - hydrophones);
    }

    /** The first of a station's three parameters. */
    static int shiftAt(int station) {
        return FIRST_STATION + 3 * station;
    }

    /** A clock's drift follows its offset. */
    int offsetAt(int hydrophone) {
        return shiftAt(stations()) + 2 * hydrophone;
    }

    boolean isOffset(int parameter) {
        return parameter >= offsetAt(0) && (parameter - offsetAt(0)) % 2 == 0;
    }

    /** The water's and the clocks' standard deviations before any message is heard. The rest are left at 0. */
    double[] priorDeviations() {
        double[] deviations = new double[values.length];
        double halfRange = (site.soundSpeed().highestMps() - unitMps()) / unitMps();
        deviations[SLOWNESS] = halfRange / 2;
        deviations[LAYERING] = Math.min(LAYERING_PER_M, halfRange / site.depthM());
        deviations[BENDING] = Math.min(halfRange / 4, Math.pow(deviations[LAYERING] * spanM, 2) / 12);
        for (int hydrophone = 0; hydrophone < site.hydrophones().size(); hydrophone++) {
            if (clocks.pings(hydrophone) > 0 && hydrophone != clocks.reference()) {
                deviations[offsetAt(hydrophone)] = OFFSET_M;
                deviations[offsetAt(hydrophone) + 1] = DRIFT;
            }
        }
        return deviations;
    }

    /** A station's fitted place. */
    public Place place(int station) {
        Place surveyed = station(station).place();
        int at = shiftAt(station);
        return new Place(
                surveyed.eastM() + values[at], surveyed.northM() + values[at + 1], surveyed.depthM() + values[at + 2]);
    }

    /** An arrival's time on the reference's clock. */
    double arrivalM(int hydrophone, double sinceAnchorS) {
        return values[offsetAt(hydrophone)] + unitMps() * sinceAnchorS * (1 + values[offsetAt(hydrophone) + 1]);
    }

    /** The sound's travel time. */
    public double pathM(Place from, Place to) {
        double distanceM = from.distanceM(to);
        return distanceM * stretch(from, to, distanceM);
    }

    private double stretch(Place from, Place to, double distanceM) {
        return 1
                + values[SLOWNESS]
                + values[LAYERING] * belowMiddleM(from, to)
                - values[BENDING] * (distanceM / spanM) * (distanceM / spanM);
    }

    private double belowMiddleM(Place from, Place to) {
        return (from.depthM() + to.depthM() - site.depthM()) / 2;
    }

    /** How {@link #pathM} changes as its first end moves east, north and down. */
    public double[] gradient(Place from, Place to) {
        double distanceM = Math.max(1e-3, from.distanceM(to));
        double perM = (stretch(from, to, distanceM) - 2 * values[BENDING] * (distanceM / spanM) * (distanceM / spanM))
                / distanceM;
        return new double[] {
            perM * (from.eastM() - to.eastM()),
            perM * (from.northM() - to.northM()),
            perM * (from.depthM() - to.depthM()) + values[LAYERING] * distanceM / 2
        };
    }

    /** Those of the path less the arrival's time. They include the sender's shift if it is a station. */
    Slopes slopes(Place sender, OptionalInt senderStation, int hydrophone, double sinceAnchorS) {
        Place receiver = place(hydrophone);
        double distanceM = sender.distanceM(receiver);
        int[] parameters = new int[senderStation.isPresent() ? 11 : 8];
        double[] slopes = new double[parameters.length];
        parameters[0] = SLOWNESS;
        slopes[0] = distanceM;
        parameters[1] = LAYERING;
        slopes[1] = distanceM * belowMiddleM(sender, receiver);
        parameters[2] = BENDING;
        slopes[2] = -distanceM * (distanceM / spanM) * (distanceM / spanM);
        parameters[3] = offsetAt(hydrophone);
        slopes[3] = -1;
        parameters[4] = offsetAt(hydrophone) + 1;
        slopes[4] = -unitMps() * sinceAnchorS;
        Slopes all = new Slopes(parameters, slopes);
        putShift(all, 5, hydrophone, gradient(receiver, sender));
        senderStation.ifPresent(station -> putShift(all, 8, station, gradient(sender, receiver)));
        return all;
    }

    private static void putShift(Slopes slopes, int first, int station, double[] gradient) {
        for (int axis = 0; axis < 3; axis++) {
            slopes.parameters[first + axis] = shiftAt(station) + axis;
            slopes.values[first + axis] = gradient[axis];
        }
    }
}
