package org.otolith.engine.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.RealVector;
import org.otolith.engine.site.Site;

/**
 * Fits a {@link SiteModel} to a window of pings, by least squares whose weights are set again after each step. It
 * starts from the survey each time, so the result depends on the window alone, and an early mistake does not last.
 *
 * <ul>
 *   <li>An arrival far from the fit loses its weight, and a late one sooner, since echoes are late.
 *   <li>An old arrival counts less, as far as the residuals show that the clocks wander.
 *   <li>A station whose arrivals mostly disagree is freed from its survey.
 * </ul>
 */
public final class SiteFitter {
    private static final int MAX_STEPS = 20;

    /** It stops once the noise changes by less than this share in a step. */
    private static final double SETTLED_SHARE = 0.05;

    /** The noise falls by at most this factor in a step. Faster gives up on arrivals that were about to fit. */
    private static final double COOLING = 0.4;

    private static final double FIRST_NOISE_M = 1;
    private static final double MIN_NOISE_M = 0.002;

    /** So many deviations late, or early, an arrival has a quarter of its weight. */
    private static final double LATE_DEVIATIONS = 3;

    private static final double EARLY_DEVIATIONS = 6;

    /** A station disagrees if its median residual is so many deviations. */
    private static final double MISFIT_DEVIATIONS = 2;

    /** So many of its deviations from its survey, a station's prior has half its weight. */
    private static final double SHIFT_DEVIATIONS = 4;

    /** A Gaussian's deviation over its median magnitude. */
    private static final double PER_MEDIAN = 1.48;

    private final Site site;
    private final Clocks clocks;
    private final SiteModel model;
    private final List<PingRows> rows;
    private final double[] misfitsM;
    private double noiseM = FIRST_NOISE_M;
    private double wanderMps2;

    private SiteFitter(Site site, List<Ping> window) {
        this.site = site;
        clocks = new Clocks(site, window);
        model = new SiteModel(site, clocks);
        rows = window.stream()
                .map(ping -> new PingRows(
                        ping,
                        site,
                        clocks,
                        model,
                        window.get(window.size() - 1).message().micros()))
                .filter(ping -> ping.spare() > 0)
                .toList();
        misfitsM = new double[model.stations()];
        wanderMps2 = clocks.areShared() ? 0 : SiteFit.USUAL_WANDER_MPS2;
    }

    /** The pings are in the order of their times. With none, the fit is the survey. */
    public static SiteFit fit(Site site, List<Ping> window) {
        try {
            return new SiteFitter(site, window).fit();
        } catch (MathRuntimeException e) {
            // Pings that cannot be fitted must not stop the job. They soon leave the window.
            return new SiteFitter(site, List.of()).fit();
        }
    }

    private SiteFit fit() {
        fitClocksAlone();
        double[] deviations = deviations();
        DecompositionSolver solver = step(rows, deviations);
        double lastNoiseM = 0;
        for (int step = 1; step < MAX_STEPS && !rows.isEmpty(); step++) {
            boolean settled = Math.abs(noiseM - lastNoiseM) < SETTLED_SHARE * noiseM
                    && Arrays.stream(misfitsM).allMatch(misfitM -> misfitM == 0);
            if (settled) {
                break;
            }
            lastNoiseM = noiseM;
            weigh();
            deviations = deviations();
            solver = step(rows, deviations);
        }
        double[][] covariance = solver.getInverse().getData();
        for (int p = 0; p < covariance.length; p++) {
            for (int q = 0; q < covariance.length; q++) {
                covariance[p][q] *= deviations[p] * deviations[q];
            }
        }
        return new SiteFit(
                site,
                clocks,
                model,
                covariance,
                new SiteFit.Agreement(
                        rows.size(),
                        rows.isEmpty() ? 0 : noiseM,
                        wanderMps2,
                        Arrays.stream(misfitsM).boxed().toList()));
    }

    /** The offsets may be seconds, and would swamp the rest. */
    private void fitClocksAlone() {
        List<PingRows> beacons =
                rows.stream().filter(ping -> ping.beaconStation.isPresent()).toList();
        for (PingRows ping : beacons) {
            Arrays.fill(ping.weights, 1 / varianceM2(ping));
            ping.follow();
        }
        double[] deviations = model.priorDeviations();
        Arrays.fill(deviations, 0, model.offsetAt(0), 0);
        step(beacons, deviations);
        weigh();
    }

    /** One Gauss-Newton step, with each parameter in units of its deviation. */
    private DecompositionSolver step(List<PingRows> pings, double[] deviations) {
        int size = deviations.length;
        double[][] normal = new double[size][size];
        double[] pull = new double[size];
        pings.forEach(ping -> ping.addTo(normal, pull));
        for (int p = 0; p < size; p++) {
            for (int q = 0; q < size; q++) {
                normal[p][q] *= deviations[p] * deviations[q];
            }
            normal[p][p] += 1;
            pull[p] *= deviations[p];
            pull[p] -= deviations[p] == 0 || model.isOffset(p) ? 0 : model.values[p] / deviations[p];
        }
        DecompositionSolver solver = Cholesky.of(normal).getSolver();
        RealVector step = solver.solve(new ArrayRealVector(pull, false));
        for (int p = 0; p < size; p++) {
            model.values[p] += deviations[p] * step.getEntry(p);
        }
        rows.forEach(PingRows::follow);
        return solver;
    }

    private double[] deviations() {
        double[] deviations = model.priorDeviations();
        int hydrophones = site.hydrophones().size();
        double hydrophonesRoughness = roughness(0, hydrophones);
        double beaconsRoughness = roughness(hydrophones, model.stations());
        for (int station = 0; station < misfitsM.length; station++) {
            double roughness = station < hydrophones ? hydrophonesRoughness : beaconsRoughness;
            double ownM = Math.hypot(shiftM(station) / SHIFT_DEVIATIONS, misfitsM[station]);
            double freedM = Math.hypot(roughness * model.station(station).deviationM(), ownM);
            int at = SiteModel.shiftAt(station);
            Arrays.fill(deviations, at, at + 2, freedM);
            // However rough the survey, the station is in the water.
            deviations[at + 2] = Math.min(freedM, site.depthM() / 4);
        }
        return deviations;
    }

    /** How many times worse than stated the survey of these stations seems. Positions are then less sure too. */
    private double roughness(int fromStation, int toStation) {
        double[] deviations = IntStream.range(fromStation, toStation)
                .mapToDouble(station -> shiftM(station) / model.station(station).deviationM())
                .toArray();
        return Math.max(1, Medians.of(deviations));
    }

    private double shiftM(int station) {
        return model.place(station).horizontalDistanceM(model.station(station).place());
    }

    private void weigh() {
        measureNoise();
        measureMisfits();
        for (PingRows ping : rows) {
            double senderM = ping.beaconStation.stream()
                    .mapToDouble(station -> misfitsM[station])
                    .sum();
            for (int i = 0; i < ping.weights.length; i++) {
                double variance =
                        varianceM2(ping) + ping.variancesM2[i] + Math.pow(senderM + misfitsM[ping.hydrophones[i]], 2);
                double reach = ping.residualsM[i] > 0 ? LATE_DEVIATIONS : EARLY_DEVIATIONS;
                double far = 1 + ping.residualsM[i] * ping.residualsM[i] / (variance * reach * reach);
                ping.weights[i] = 1 / (variance * far * far);
            }
        }
    }

    private double varianceM2(PingRows ping) {
        return noiseM * noiseM + Math.pow(wanderMps2 * ping.ageS * ping.ageS / 2, 2);
    }

    /** The newer half of the window shows the noise. What its oldest quarter has beyond that is the clocks' wander. */
    private void measureNoise() {
        List<PingRows> beacons =
                rows.stream().filter(ping -> ping.beaconStation.isPresent()).toList();
        double newerS = beacons.isEmpty() ? Double.POSITIVE_INFINITY : beacons.get(beacons.size() / 2).ageS;
        noiseM = Math.max(
                Math.max(MIN_NOISE_M, COOLING * noiseM), spreadM(rows.stream().filter(ping -> ping.ageS <= newerS)));
        List<PingRows> oldest = beacons.subList(0, beacons.size() / 4);
        if (!oldest.isEmpty()) {
            double ageS = Math.max(1, oldest.get(oldest.size() / 2).ageS);
            double excessM = Math.sqrt(Math.max(0, Math.pow(spreadM(oldest.stream()), 2) - noiseM * noiseM));
            wanderMps2 = Math.max(COOLING * wanderMps2, 2 * excessM / (ageS * ageS));
        }
    }

    private static double spreadM(Stream<PingRows> pings) {
        return PER_MEDIAN
                * Medians.of(pings.flatMapToDouble(ping -> {
                            double unfitted = Math.sqrt((double) ping.weights.length / ping.spare());
                            return Arrays.stream(ping.residualsM).map(residual -> unfitted * Math.abs(residual));
                        })
                        .toArray());
    }

    /** Sets each station's median residual, or 0 if that is as small as the noise allows. */
    private void measureMisfits() {
        List<List<double[]>> byStation = Stream.<List<double[]>>generate(ArrayList::new)
                .limit(misfitsM.length)
                .toList();
        for (PingRows ping : rows) {
            for (int i = 0; i < ping.weights.length; i++) {
                double sizeM = Math.abs(ping.residualsM[i]);
                double[] sizeAndDeviations = {sizeM, sizeM / Math.sqrt(varianceM2(ping) + ping.variancesM2[i])};
                byStation.get(ping.hydrophones[i]).add(sizeAndDeviations);
                ping.beaconStation.ifPresent(station -> byStation.get(station).add(sizeAndDeviations));
            }
        }
        Arrays.setAll(
                misfitsM,
                station ->
                        median(byStation.get(station), 1) > MISFIT_DEVIATIONS ? median(byStation.get(station), 0) : 0);
    }

    private static double median(List<double[]> rows, int column) {
        return Medians.of(rows.stream().mapToDouble(row -> row[column]).toArray());
    }
}
