package org.otolith.engine.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;

/**
 * One ping's equations in the site's fit. The ping has unknowns of its own: when it was sent and, unless it is a
 * beacon's, where. They are eliminated here (a Schur complement), so the fit's size does not grow with its pings.
 */
final class PingRows {
    /** A sender's place has no prior. This only keeps a step short where the geometry is poor. */
    private static final double STEP_M = 10;

    final int[] hydrophones;
    final OptionalInt beaconStation;

    /** Before the window's latest ping. */
    final double ageS;

    /** How much later each arrival came than the model says. */
    final double[] residualsM;

    /** Of the measurements alone. */
    final double[] variancesM2;

    final double[] weights;
    private final SiteModel model;
    private final double[] sinceAnchorS;
    private final DepthPrior depth;
    private Place place;
    private double sentM;

    PingRows(Ping ping, Site site, Clocks clocks, SiteModel model, long latestMicros) {
        this.model = model;
        HeardMessage message = ping.message();
        List<ClockedArrival> arrivals = ClockedArrival.allOf(message, site, clocks);
        hydrophones = arrivals.stream().mapToInt(ClockedArrival::hydrophone).toArray();
        sinceAnchorS =
                arrivals.stream().mapToDouble(ClockedArrival::sinceAnchorS).toArray();
        variancesM2 = arrivals.stream()
                .mapToDouble(arrival -> arrival.varianceM2(model))
                .toArray();
        beaconStation = site.beaconIndex(message.node()).stream()
                .map(beacon -> site.hydrophones().size() + beacon)
                .findAny();
        ageS = (latestMicros - message.micros()) / 1e6;
        depth = DepthPrior.of(message, site);
        place = ping.place();
        residualsM = new double[hydrophones.length];
        weights = new double[hydrophones.length];
    }

    /** The arrivals beyond those that its own unknowns use up. */
    int spare() {
        return hydrophones.length - (beaconStation.isPresent() ? 1 : 3);
    }

    /** Fits its own unknowns to the model as it now is, and sets the residuals. */
    void follow() {
        if (beaconStation.isPresent()) {
            place = model.place(beaconStation.getAsInt());
        }
        setResiduals();
        // A step of the clocks may have moved all arrivals alike, and far.
        sentM += Medians.of(residualsM);
        setResiduals();
        if (Arrays.stream(weights).sum() > 0) {
            double[][] own = ownSlopes();
            RealVector step = solver(own).solve(ownPull(own));
            sentM += step.getEntry(0);
            if (beaconStation.isEmpty()) {
                place = new Place(
                        place.eastM() + step.getEntry(1),
                        place.northM() + step.getEntry(2),
                        place.depthM() + step.getEntry(3));
            }
            setResiduals();
        }
    }

    private void setResiduals() {
        for (int i = 0; i < hydrophones.length; i++) {
            residualsM[i] = model.arrivalM(hydrophones[i], sinceAnchorS[i])
                    - sentM
                    - model.pathM(place, model.place(hydrophones[i]));
        }
    }

    private double[][] ownSlopes() {
        double[][] slopes = new double[hydrophones.length][];
        for (int i = 0; i < slopes.length; i++) {
            double[] gradient = model.gradient(place, model.place(hydrophones[i]));
            slopes[i] = beaconStation.isPresent()
                    ? new double[] {1}
                    : new double[] {1, gradient[0], gradient[1], gradient[2]};
        }
        return slopes;
    }

    private DecompositionSolver solver(double[][] own) {
        int size = own[0].length;
        double[][] normal = new double[size][size];
        for (int i = 0; i < own.length; i++) {
            for (int p = 0; p < size * size; p++) {
                normal[p / size][p % size] += weights[i] * (own[i][p / size] * own[i][p % size]);
            }
        }
        for (int p = 1; p < size; p++) {
            normal[p][p] += Math.pow(p == 3 ? depth.deviationM() : STEP_M, -2);
        }
        return Cholesky.of(normal).getSolver();
    }

    private RealVector ownPull(double[][] own) {
        double[] pull = new double[own[0].length];
        for (int i = 0; i < own.length; i++) {
            for (int p = 0; p < pull.length; p++) {
                pull[p] += weights[i] * own[i][p] * residualsM[i];
            }
        }
        if (beaconStation.isEmpty()) {
            pull[3] += (depth.depthM() - place.depthM()) / (depth.deviationM() * depth.deviationM());
        }
        return new ArrayRealVector(pull, false);
    }

    /** Adds its equations to the site's normal equations. */
    void addTo(double[][] normal, double[] pull) {
        double[][] own = ownSlopes();
        RealMatrix inverse = solver(own).getInverse();
        double[] ownStep = inverse.operate(ownPull(own).toArray());
        SiteModel.Slopes[] slopes = new SiteModel.Slopes[own.length];
        Arrays.setAll(slopes, i -> model.slopes(place, beaconStation, hydrophones[i], sinceAnchorS[i]));
        for (int i = 0; i < own.length; i++) {
            double[] shared = inverse.operate(own[i]);
            add(slopes[i], weights[i] * (residualsM[i] - dot(own[i], ownStep)), pull);
            for (int j = 0; j < own.length; j++) {
                double weight = weights[i] * ((i == j ? 1 : 0) - weights[j] * dot(own[j], shared));
                for (int p = 0; p < slopes[i].parameters().length; p++) {
                    add(
                            slopes[j],
                            weight * slopes[i].values()[p],
                            normal[slopes[i].parameters()[p]]);
                }
            }
        }
    }

    private static void add(SiteModel.Slopes slopes, double factor, double[] sum) {
        for (int p = 0; p < slopes.parameters().length; p++) {
            sum[slopes.parameters()[p]] += factor * slopes.values()[p];
        }
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
