package org.otolith.engine.arrivals;

/**
 * Follows the offset of a hydrophone's clock from ping to ping, forwards or backwards in time. It is a Kalman filter
 * whose state is the offset and its rate of change, and whose rate is a random walk.
 */
final class OffsetFilter {
    /** The standard deviation of the first rate. The gate then holds two clocks that drift 100 ppm each way. */
    private static final double DRIFT = 100e-6;

    /** The rate's variance grows by this each second: (5 ppm)² in an hour, as a crystal's in changing water. */
    private static final double WANDER_PER_S = 25e-12 / 3600;

    private static final double GATE_DEVIATIONS = 3;

    private double timeS;
    private double offsetS;
    private double rate;
    private double offsetVariance;
    private double covariance;
    private double rateVariance = DRIFT * DRIFT;

    /** At {@code timeS} of its own, the clock is {@code offsetS} behind the shared one. */
    OffsetFilter(double timeS, double offsetS, double toleranceS) {
        this.timeS = timeS;
        this.offsetS = offsetS;
        offsetVariance = variance(toleranceS);
    }

    double offsetS(double atS) {
        return offsetS + rate * (atS - timeS);
    }

    /** How far from the expected time a ping still matches. */
    double gateS(double atS, double toleranceS) {
        return toleranceS + GATE_DEVIATIONS * Math.sqrt(offsetVarianceAfter(atS - timeS));
    }

    /** Takes a ping whose offset was {@code errorS} larger than expected. */
    void update(double atS, double errorS, double toleranceS) {
        double stepS = atS - timeS;
        double wander = WANDER_PER_S * Math.abs(stepS);
        double expectedVariance = offsetVarianceAfter(stepS);
        double expectedCovariance = covariance + stepS * (rateVariance + wander / 2);
        double total = expectedVariance + variance(toleranceS);
        offsetS = offsetS(atS) + errorS * expectedVariance / total;
        rate += errorS * expectedCovariance / total;
        timeS = atS;
        offsetVariance = expectedVariance * (1 - expectedVariance / total);
        covariance = expectedCovariance * (1 - expectedVariance / total);
        rateVariance += wander - expectedCovariance * expectedCovariance / total;
    }

    private double offsetVarianceAfter(double stepS) {
        return offsetVariance + stepS * (2 * covariance + stepS * (rateVariance + WANDER_PER_S * Math.abs(stepS) / 3));
    }

    private static double variance(double toleranceS) {
        return toleranceS * toleranceS / (GATE_DEVIATIONS * GATE_DEVIATIONS);
    }
}
