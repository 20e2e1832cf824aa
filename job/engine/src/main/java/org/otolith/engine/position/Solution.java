package org.otolith.engine.position;

import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresOptimizer;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;
import org.otolith.engine.calibration.Cholesky;
import org.otolith.engine.site.Place;

/**
 * The place and time that fit a message's arrivals best, with some of them left out as outliers. It is a generalised
 * least squares fit, since the arrivals share the errors of the site's fit. For each arrival it also gives the
 * <i>error</i> against the fit of all the others, which is how an outlier shows.
 */
final class Solution {
    /** An outlier is left out by this variance. It stays in the equations, so that they give its error too. */
    private static final double OUTLIER_M2 = 1e6;

    /** The variance of an error that the other arrivals say nothing of. */
    private static final double UNCHECKED_M2 = 1e12;

    /** The place is held to the start by this deviation, so that a poor geometry gives a large error and no failure. */
    private static final double FAR_M = 1e4;

    private static final int MAX_ITERATIONS = 50;
    private static final double SETTLED_M = 1e-3;
    private static final LeastSquaresOptimizer OPTIMIZER = new LevenbergMarquardtOptimizer();

    final Place place;

    /** Before the earliest arrival, so it is negative. */
    final double sentM;

    final BitSet outliers;
    final double[] errorsM;
    final double[] errorVariancesM2;

    /** How far the place moves for each metre that an arrival is late. */
    final double[] leverages;

    /** The radius that holds 95 % of the place's Gaussian error. */
    final double radiusM;

    /** The log of the arrivals' probability density, summed over all places near this one. */
    private final double logEvidence;

    private Solution(Equations equations, LeastSquaresOptimizer.Optimum optimum, BitSet outliers) {
        this.outliers = outliers;
        int count = equations.ranges.count();
        place = equations.placeOf(optimum.getPoint());
        sentM = optimum.getPoint().getEntry(3);
        RealMatrix jacobian = optimum.getJacobian();
        CholeskyDecomposition normal =
                Cholesky.of(jacobian.transposeMultiply(jacobian).getData());
        RealMatrix covariance = normal.getSolver().getInverse();
        // Column i is how the whitened equations change with arrival i.
        RealMatrix whitening = equations.whitening;
        RealMatrix pulls = jacobian.getSubMatrix(0, count - 1, 0, 3).transposeMultiply(whitening);
        RealMatrix gains = covariance.multiply(pulls);
        RealVector weighted = whitening.preMultiply(optimum.getResiduals().getSubVector(0, count));
        errorsM = new double[count];
        errorVariancesM2 = new double[count];
        leverages = new double[count];
        double squares = optimum.getCost() * optimum.getCost();
        double logDeviations = logDiagonal(normal.getL()) - logDiagonal(whitening);
        for (int i = 0; i < count; i++) {
            RealVector own = whitening.getColumnVector(i);
            double checked = own.dotProduct(own) - pulls.getColumnVector(i).dotProduct(gains.getColumnVector(i));
            double variance = 1 / Math.max(checked, 1 / UNCHECKED_M2);
            errorsM[i] = weighted.getEntry(i) * variance;
            errorVariancesM2[i] = outliers.get(i) ? Math.max(1e-6, variance - OUTLIER_M2) : variance;
            leverages[i] = Math.hypot(gains.getEntry(0, i), gains.getEntry(1, i));
            if (outliers.get(i)) {
                squares -= errorsM[i] * errorsM[i] / variance;
                logDeviations -= Math.log(2 * Math.PI * variance) / 2;
            }
        }
        logEvidence = -squares / 2 - logDeviations;
        radiusM = radiusM(covariance);
    }

    /** Empty if the fit does not settle. */
    static Optional<Solution> of(Ranges ranges, Place start, BitSet outliers) {
        try {
            Equations equations = new Equations(ranges, start, outliers);
            double sentM = ranges.sentM(start)[outliers.nextClearBit(0)];
            LeastSquaresOptimizer.Optimum optimum = OPTIMIZER.optimize(new LeastSquaresBuilder()
                    .model(equations::at)
                    .target(new double[ranges.count() + 3])
                    .start(new double[] {0, 0, start.depthM(), sentM})
                    .checker((iteration, before, now) -> before.getPoint().getDistance(now.getPoint()) < SETTLED_M)
                    .maxIterations(MAX_ITERATIONS)
                    .maxEvaluations(4 * MAX_ITERATIONS)
                    .build());
            return Optional.of(new Solution(equations, optimum, outliers));
        } catch (MathRuntimeException e) {
            return Optional.empty();
        }
    }

    int inliers() {
        return errorsM.length - outliers.cardinality();
    }

    double logProbability(ArrivalErrors errors, PlacePrior prior) {
        return logEvidence
                + prior.logDensity(place)
                + inliers() * Math.log(errors.gaussianShare())
                + outliers.stream()
                        .mapToDouble(i -> Math.log(errors.outlierDensity(errorsM[i], errorVariancesM2[i])))
                        .sum();
    }

    private static double logDiagonal(RealMatrix triangle) {
        return IntStream.range(0, triangle.getRowDimension())
                .mapToDouble(i -> Math.log(triangle.getEntry(i, i)))
                .sum();
    }

    /** From 1.96 deviations for a thin ellipse to 2.45 for a circle. */
    private static double radiusM(RealMatrix covariance) {
        double mean = (covariance.getEntry(0, 0) + covariance.getEntry(1, 1)) / 2;
        double apart = Math.hypot(covariance.getEntry(0, 0) - mean, covariance.getEntry(0, 1));
        return Math.sqrt(mean + apart) * (1.96 + 0.49 * Math.pow(Math.max(0, mean - apart) / (mean + apart), 1.5));
    }

    /** The unknowns are east and north from the start, the depth, and the time of sending. */
    private static final class Equations {
        final Ranges ranges;
        final RealMatrix whitening;
        private final Place start;

        Equations(Ranges ranges, Place start, BitSet outliers) {
            this.ranges = ranges;
            this.start = start;
            double[][] covariance = ranges.covarianceM2(start);
            outliers.stream().forEach(i -> covariance[i][i] += OUTLIER_M2);
            CholeskyDecomposition factored = Cholesky.of(covariance);
            whitening = factored.getLT().multiply(factored.getSolver().getInverse());
        }

        Place placeOf(RealVector unknowns) {
            return new Place(
                    start.eastM() + unknowns.getEntry(0), start.northM() + unknowns.getEntry(1), unknowns.getEntry(2));
        }

        /** The whitened misfits of the arrivals and then of the three coordinates' priors, and their slopes. */
        Pair<RealVector, RealMatrix> at(RealVector unknowns) {
            Place place = placeOf(unknowns);
            int count = ranges.count();
            double[] sentM = ranges.sentM(place);
            double[] values = new double[count + 3];
            double[][] slopes = new double[count + 3][4];
            for (int j = 0; j < count; j++) {
                double[] gradient = ranges.model.gradient(place, ranges.hydrophones[j]);
                for (int i = j; i < count; i++) {
                    double weight = whitening.getEntry(i, j);
                    values[i] += weight * (unknowns.getEntry(3) - sentM[j]);
                    for (int axis = 0; axis < 4; axis++) {
                        slopes[i][axis] += weight * (axis < 3 ? gradient[axis] : 1);
                    }
                }
            }
            for (int axis = 0; axis < 3; axis++) {
                slopes[count + axis][axis] = 1 / (axis < 2 ? FAR_M : ranges.depth.deviationM());
                values[count + axis] =
                        slopes[count + axis][axis] * (unknowns.getEntry(axis) - (axis < 2 ? 0 : ranges.depth.depthM()));
            }
            return new Pair<>(new ArrayRealVector(values, false), new Array2DRowRealMatrix(slopes, false));
        }
    }
}
