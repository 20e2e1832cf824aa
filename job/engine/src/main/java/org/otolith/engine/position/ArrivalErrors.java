package org.otolith.engine.position;

import java.util.Arrays;
import java.util.List;

/**
 * How far arrivals really are from where the other arrivals put them. Most have a Gaussian error. The rest are
 * <i>outliers</i> of several sizes: echoes, which are late, and rarely faults that may be early too. The Gaussian's
 * width and each size's share are learnt from spare arrivals. The fields are public for the serializer.
 */
public final class ArrivalErrors {
    /** One size of outlier: a Gaussian, and its share before anything is learnt. */
    record Size(double meanM, double deviationM, double firstShare) {}

    static final List<Size> SIZES = List.of(
            new Size(0, 0.1, 0.02),
            new Size(0.25, 0.125, 0.02),
            new Size(0.75, 0.375, 0.015),
            new Size(2.25, 1.125, 0.01),
            new Size(6.75, 3.375, 0.005),
            new Size(20, 10, 0.002),
            new Size(60, 30, 0.001),
            new Size(0, 1, 0.002),
            new Size(0, 10, 0.0005),
            new Size(0, 100, 0.0002),
            new Size(0, 3000, 0.0001));

    /** The shares follow about this many arrivals. More is steadier, and follows the weather later. */
    private static final int MEMORY_ARRIVALS = 500;

    /** A share stays above this part of its first value, so that the first outlier after a calm is still seen. */
    private static final double MIN_PART = 0.1;

    private static final double MIN_GAUSSIAN_SHARE = 0.5;

    /** The noise is moved until this share of the errors is over one deviation, as a Gaussian's is. */
    private static final double OVER_ONE_SHARE = 0.317;

    private static final double NOISE_STEP = 0.05;

    /** An error beyond so many deviations says little of the Gaussian's width, and counts half. */
    private static final double FAR_DEVIATIONS = 5;

    /** It bounds how long the noise takes to come down, once a wrong clock or survey is mended. */
    private static final double MAX_NOISE_M = 1000;

    /** The Gaussian's deviation, beyond what the measurement and the site's fit account for. */
    public double noiseM = 0.1;

    /** For each of {@link #SIZES}. */
    public final double[] shares = SIZES.stream().mapToDouble(Size::firstShare).toArray();

    double gaussianShare() {
        return Math.max(MIN_GAUSSIAN_SHARE, 1 - Arrays.stream(shares).sum());
    }

    /** The probability density of an error, with no outlier in it. */
    double inlierDensity(double errorM, double varianceM2) {
        return gaussianShare() * density(errorM, varianceM2);
    }

    double outlierDensity(double errorM, double varianceM2, int size) {
        Size outlier = SIZES.get(size);
        return shares[size]
                * density(errorM - outlier.meanM(), varianceM2 + outlier.deviationM() * outlier.deviationM());
    }

    /** It is never 0. */
    double outlierDensity(double errorM, double varianceM2) {
        double sum = Double.MIN_NORMAL;
        for (int size = 0; size < shares.length; size++) {
            sum += outlierDensity(errorM, varianceM2, size);
        }
        return sum;
    }

    private static double density(double errorM, double varianceM2) {
        double exponent = errorM * errorM / varianceM2 / 2;
        return exponent > 700 ? 0 : Math.exp(-exponent) / Math.sqrt(2 * Math.PI * varianceM2);
    }

    /** One step of expectation-maximisation. The variance is that which the error was expected to have. */
    void learnShares(double errorM, double varianceM2) {
        double total = inlierDensity(errorM, varianceM2) + outlierDensity(errorM, varianceM2);
        for (int size = 0; size < shares.length; size++) {
            double step = (outlierDensity(errorM, varianceM2, size) / total - shares[size]) / MEMORY_ARRIVALS;
            shares[size] = Math.max(MIN_PART * SIZES.get(size).firstShare(), shares[size] + step);
        }
    }

    void learnNoise(double errorM, double varianceM2) {
        double deviations = Math.abs(errorM) / Math.sqrt(varianceM2);
        double over = deviations > FAR_DEVIATIONS ? 0.5 : deviations > 1 ? 1 : 0;
        noiseM = Math.min(MAX_NOISE_M, noiseM * Math.exp(NOISE_STEP * (over - OVER_ONE_SHARE)));
    }
}
