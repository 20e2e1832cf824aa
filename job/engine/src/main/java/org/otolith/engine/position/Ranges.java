package org.otolith.engine.position;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.otolith.engine.calibration.ClockedArrival;
import org.otolith.engine.calibration.DepthPrior;
import org.otolith.engine.calibration.SiteFit;
import org.otolith.engine.calibration.SiteModel;
import org.otolith.engine.site.Place;

/** One message's arrivals on one clock, in metres after the earliest of them. */
final class Ranges {
    final SiteModel model;
    final DepthPrior depth;
    final Place[] hydrophones;
    final double[] rangesM;

    /** The earliest arrival, since the model's zero. */
    final double earliestM;

    private final SiteFit fit;
    private final List<ClockedArrival> arrivals;
    private final double[] noisesM;

    /** The noise is each hydrophone's error, by its index, beyond what the fit knows of. */
    Ranges(SiteFit fit, List<ClockedArrival> arrivals, DepthPrior depth, IntToDoubleFunction noiseM) {
        this.fit = fit;
        this.arrivals = arrivals;
        this.depth = depth;
        model = fit.model();
        hydrophones = arrivals.stream()
                .map(arrival -> model.place(arrival.hydrophone()))
                .toArray(Place[]::new);
        earliestM = arrivals.stream().mapToDouble(fit::arrivalM).min().orElseThrow();
        rangesM = arrivals.stream()
                .mapToDouble(arrival -> fit.arrivalM(arrival) - earliestM)
                .toArray();
        noisesM = arrivals.stream()
                .mapToInt(ClockedArrival::hydrophone)
                .mapToDouble(noiseM)
                .toArray();
    }

    int count() {
        return rangesM.length;
    }

    /** An arrival's hydrophone, by its index in the site. */
    int hydrophoneOf(int arrival) {
        return arrivals.get(arrival).hydrophone();
    }

    /** When each arrival says that the message left a place. */
    double[] sentM(Place sender) {
        double[] sentM = new double[count()];
        Arrays.setAll(sentM, i -> rangesM[i] - model.pathM(sender, hydrophones[i]));
        return sentM;
    }

    double[][] covarianceM2(Place sender) {
        double[][] covariance = fit.covarianceM2(arrivals, sender);
        for (int i = 0; i < count(); i++) {
            covariance[i][i] += noisesM[i] * noisesM[i];
        }
        return covariance;
    }

    /** Each arrival's variance about the mean of all, which takes out the errors that they share. */
    double[] ownVariancesM2(Place sender) {
        double[][] covariance = covarianceM2(sender);
        double[] means = Stream.of(covariance)
                .mapToDouble(row -> Arrays.stream(row).sum() / count())
                .toArray();
        double mean = Arrays.stream(means).sum() / count();
        double[] variances = new double[count()];
        Arrays.setAll(variances, i -> (covariance[i][i] - 2 * means[i] + mean) * count() / (count() - 1));
        return variances;
    }
}
