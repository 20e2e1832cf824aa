package org.otolith.engine.position;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Places one message. From each of its {@link Starts} it takes arrivals out and in until the solution is likeliest.
 * The best solution is the answer. Its error covers the other solutions, and the outliers that may still hide in it,
 * each by its probability.
 */
record PlaceSolver(Ranges ranges, ArrivalErrors errors, PlacePrior prior) {
    /** East, north and the time of sending. */
    static final int UNKNOWNS = 3;

    /** With so many spare arrivals that all agree, no other answer is looked for. */
    private static final int CONVINCING_SPARES = 3;

    /** The error is also at least this share of the radius that holds 99 %, so that few errors are far beyond it. */
    private static final double FAR_TAIL_SHARE = 1.0 / 3;

    private static final double NEGLIGIBLE = 1e-6;
    private static final int BISECTIONS = 12;

    /** The rivals are the solutions that are clearly elsewhere, and their share is their probability. */
    record Answer(Solution solution, double errorM, double rivalShare) {}

    /** With this probability, the truth lies about so far from the answer, and then within a radius 95 times in 100. */
    private record Chance(double weight, double distanceM, double radiusM) {
        double beyond(double errorM) {
            double radii = Math.max(0, errorM - distanceM) / radiusM;
            return weight * Math.exp(-3 * radii * radii);
        }
    }

    /** The starts are at each of these depths. Empty if no place fits. */
    Optional<Answer> solve(double... depthsM) {
        Starts starts = new Starts(ranges, errors, prior);
        List<Solution> solutions = new ArrayList<>();
        for (double depthM : depthsM) {
            for (Starts.Start start : starts.at(depthM)) {
                Optional<Solution> found = climb(start);
                found.filter(solution -> solutions.stream().noneMatch(known -> areSame(known, solution)))
                        .ifPresent(solutions::add);
                if (found.filter(this::isConvincing).isPresent()) {
                    break;
                }
            }
        }
        return solutions.stream()
                .max(Comparator.comparingDouble(solution -> solution.logProbability(errors, prior)))
                .map(best -> answer(best, solutions));
    }

    private boolean isConvincing(Solution solution) {
        return solution.inliers() >= UNKNOWNS + CONVINCING_SPARES + solution.outliers.cardinality();
    }

    private static boolean areSame(Solution one, Solution other) {
        return one.outliers.equals(other.outliers)
                && one.place.horizontalDistanceM(other.place) < 0.1 * Math.min(one.radiusM, other.radiusM);
    }

    private Optional<Solution> climb(Starts.Start start) {
        BitSet first = ranges.count() - start.outliers().cardinality() < UNKNOWNS ? new BitSet() : start.outliers();
        Optional<Solution> solution = Solution.of(ranges, start.place(), first);
        for (int step = 0; step < ranges.count() && solution.isPresent(); step++) {
            Solution now = solution.get();
            Optional<Solution> next = likelierOutliers(now)
                    .flatMap(outliers -> Solution.of(ranges, now.place, outliers))
                    .filter(other -> other.logProbability(errors, prior) > now.logProbability(errors, prior));
            if (next.isEmpty()) {
                break;
            }
            solution = next;
        }
        return solution;
    }

    /** Changes the one arrival that most wants to be on the other side. */
    private Optional<BitSet> likelierOutliers(Solution solution) {
        int best = -1;
        double most = 0;
        for (int i = 0; i < ranges.count(); i++) {
            double errorM = solution.errorsM[i];
            double variance = solution.errorVariancesM2[i];
            // In logarithms, since an inlier's density may be too small for a double.
            double logInlier = Math.log(errors.inlierDensity(0, variance)) - errorM * errorM / variance / 2;
            double logOdds = Math.log(errors.outlierDensity(errorM, variance)) - logInlier;
            double gain = solution.outliers.get(i) ? -logOdds : solution.inliers() > UNKNOWNS ? logOdds : 0;
            best = gain > most ? i : best;
            most = Math.max(most, gain);
        }
        if (best < 0) {
            return Optional.empty();
        }
        BitSet outliers = (BitSet) solution.outliers.clone();
        outliers.flip(best);
        return Optional.of(outliers);
    }

    private Answer answer(Solution best, List<Solution> solutions) {
        List<Chance> chances = new ArrayList<>();
        double all = 0;
        double rivals = 0;
        for (Solution solution : solutions) {
            double weight = Math.exp(solution.logProbability(errors, prior) - best.logProbability(errors, prior));
            double distanceM = solution.place.horizontalDistanceM(best.place);
            all += weight;
            rivals += distanceM > best.radiusM + solution.radiusM ? weight : 0;
            addChances(solution, weight, distanceM, chances);
        }
        chances.removeIf(chance -> !(chance.weight() > NEGLIGIBLE));
        return new Answer(
                best, Math.max(radiusM(chances, 0.05), FAR_TAIL_SHARE * radiusM(chances, 0.01)), rivals / all);
    }

    /** One for the solution as it is, and one for each size of outlier that each of its arrivals may be. */
    private void addChances(Solution solution, double weight, double distanceM, List<Chance> chances) {
        chances.add(new Chance(weight, distanceM, solution.radiusM));
        for (int i = solution.outliers.nextClearBit(0); i < ranges.count(); i = solution.outliers.nextClearBit(i + 1)) {
            double errorM = solution.errorsM[i];
            double variance = solution.errorVariancesM2[i];
            double inlier = Math.max(Double.MIN_NORMAL, errors.inlierDensity(errorM, variance));
            for (int size = 0; size < ArrivalErrors.SIZES.size(); size++) {
                ArrivalErrors.Size outlier = ArrivalErrors.SIZES.get(size);
                double seen = 1 / (1 + variance / (outlier.deviationM() * outlier.deviationM()));
                double lateM = outlier.meanM() + seen * (errorM - outlier.meanM());
                double spreadM = 1.96 * outlier.deviationM() * Math.sqrt(1 - seen);
                chances.add(new Chance(
                        weight * Math.min(1, errors.outlierDensity(errorM, variance, size) / inlier),
                        distanceM + solution.leverages[i] * Math.abs(lateM),
                        Math.hypot(solution.radiusM, solution.leverages[i] * spreadM)));
            }
        }
    }

    /** The radius beyond which this share of the chances lies. */
    private static double radiusM(List<Chance> chances, double share) {
        double allowed = share * beyond(chances, 0);
        double low = 1e-4;
        double high = 1e6;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = Math.sqrt(low * high);
            boolean tooSmall = beyond(chances, middle) > allowed;
            low = tooSmall ? middle : low;
            high = tooSmall ? high : middle;
        }
        return high;
    }

    private static double beyond(List<Chance> chances, double errorM) {
        double sum = 0;
        for (Chance chance : chances) {
            sum += chance.beyond(errorM);
        }
        return sum;
    }
}
