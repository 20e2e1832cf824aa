package org.otolith.engine.position;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.engine.site.Place;

/** Finds places to start a fit from. Each three arrivals give up to two, in closed form, and the rest vote on them. */
final class Starts {
    /** Triples are drawn from this many of the earliest arrivals. Their number grows with its cube. */
    private static final int MAX_ARRIVALS = 7;

    private static final int MAX_STARTS = 8;

    /** A start that is this much less likely than the best, in natural logarithms, is not fitted. */
    private static final double MAX_LAG = 15;

    /** A place from three arrivals magnifies their variance by about this much. */
    private static final double MAGNIFICATION = 4;

    /** Under this sine of their angle, three hydrophones are in a line. */
    private static final double IN_LINE = 1e-6;

    /** A place, with the arrivals that do not agree with it. */
    record Start(Place place, BitSet outliers, double logLikelihood) {}

    private final Ranges ranges;
    private final ArrivalErrors errors;
    private final PlacePrior prior;
    private final Place nearest;
    private final int[] earliest;
    private final double[] variancesM2;

    Starts(Ranges ranges, ArrivalErrors errors, PlacePrior prior) {
        this.ranges = ranges;
        this.errors = errors;
        this.prior = prior;
        earliest = IntStream.range(0, ranges.count())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> ranges.rangesM[i]))
                .limit(MAX_ARRIVALS)
                .mapToInt(i -> i)
                .toArray();
        nearest = ranges.hydrophones[earliest[0]];
        variancesM2 = ranges.ownVariancesM2(nearest);
    }

    /** The likeliest first. Of those that are close together and agree with the same arrivals, one is kept. */
    List<Start> at(double depthM) {
        List<Start> all = new ArrayList<>();
        for (int a = 0; a < earliest.length; a++) {
            for (int b = a + 1; b < earliest.length; b++) {
                for (int c = b + 1; c < earliest.length; c++) {
                    int first = earliest[a];
                    crossings(first, earliest[b], earliest[c], depthM).forEach(place -> all.add(vote(place, first)));
                }
            }
        }
        if (all.isEmpty()) {
            return aroundNearest(depthM);
        }
        all.sort(Comparator.comparingDouble(start -> -start.logLikelihood()));
        List<Start> kept = new ArrayList<>();
        for (Start start : all) {
            double closeM = 0.1 * start.place().distanceM(nearest);
            if (kept.size() < MAX_STARTS
                    && start.logLikelihood() > all.get(0).logLikelihood() - MAX_LAG
                    && kept.stream()
                            .noneMatch(other -> other.outliers().equals(start.outliers())
                                    && other.place().distanceM(start.place()) < closeM)) {
                kept.add(start);
            }
        }
        return kept;
    }

    /** Hydrophones in a line give no crossing. Starts on each side then find both mirror images. */
    private List<Start> aroundNearest(double depthM) {
        double reachM = Stream.of(ranges.hydrophones)
                        .mapToDouble(nearest::distanceM)
                        .max()
                        .orElseThrow()
                / 2;
        return IntStream.range(0, 3)
                .mapToDouble(third -> 1 + 2 * Math.PI * third / 3)
                .mapToObj(angle -> new Place(
                        nearest.eastM() + reachM * Math.sin(angle),
                        nearest.northM() + reachM * Math.cos(angle),
                        depthM))
                .map(place -> new Start(place, new BitSet(), 0))
                .toList();
    }

    /**
     * With r the distance to the first hydrophone, the differences of the three spheres' equations are linear in east,
     * north and r. The first sphere's own equation is then a quadratic in r.
     */
    private List<Place> crossings(int first, int second, int third, double depthM) {
        Place origin = ranges.hydrophones[first];
        double[] one = line(first, second, depthM);
        double[] two = line(first, third, depthM);
        double determinant = one[0] * two[1] - one[1] * two[0];
        if (Math.abs(determinant) <= IN_LINE * Math.hypot(one[0], one[1]) * Math.hypot(two[0], two[1])) {
            return List.of();
        }
        double east = (one[2] * two[1] - two[2] * one[1]) / determinant;
        double north = (two[2] * one[0] - one[2] * two[0]) / determinant;
        double eastPerM = (one[3] * two[1] - two[3] * one[1]) / determinant;
        double northPerM = (two[3] * one[0] - one[3] * two[0]) / determinant;
        double a = eastPerM * eastPerM + northPerM * northPerM - 1;
        double halfB = east * eastPerM + north * northPerM;
        double c = east * east + north * north + Math.pow(depthM - origin.depthM(), 2);
        // With noise the curves may just miss each other. Their nearest point is then the start.
        double root = Math.sqrt(Math.max(0, halfB * halfB - a * c));
        List<Place> places = new ArrayList<>();
        for (double r : new double[] {(-halfB - root) / a, (-halfB + root) / a}) {
            if (r >= 0 && Double.isFinite(r)) {
                places.add(new Place(
                        origin.eastM() + east + eastPerM * r, origin.northM() + north + northPerM * r, depthM));
            }
        }
        return places;
    }

    /** The four factors of a · east + b · north = c + d · r. */
    private double[] line(int first, int other, double depthM) {
        Place origin = ranges.hydrophones[first];
        Place place = ranges.hydrophones[other];
        double east = place.eastM() - origin.eastM();
        double north = place.northM() - origin.northM();
        double furtherM =
                (ranges.rangesM[other] - ranges.rangesM[first]) * ranges.model.soundSpeedMps() / ranges.model.unitMps();
        double vertical = Math.pow(depthM - place.depthM(), 2) - Math.pow(depthM - origin.depthM(), 2);
        return new double[] {east, north, (east * east + north * north + vertical - furtherM * furtherM) / 2, -furtherM
        };
    }

    private Start vote(Place place, int first) {
        double[] sentM = ranges.sentM(place);
        double logLikelihood = prior.logDensity(place);
        BitSet outliers = new BitSet();
        for (int i = 0; i < sentM.length; i++) {
            double errorM = sentM[i] - sentM[first];
            double variance = MAGNIFICATION * (variancesM2[i] + Math.pow(unmodelledM(place, i), 2));
            double inlier = errors.inlierDensity(errorM, variance);
            double outlier = errors.outlierDensity(errorM, variance);
            outliers.set(i, outlier > inlier);
            logLikelihood += Math.log(inlier + outlier);
        }
        return new Start(place, outliers, logLikelihood);
    }

    /** What the closed form leaves out: the layers of the water, and a depth that is only guessed. */
    private double unmodelledM(Place place, int arrival) {
        Place hydrophone = ranges.hydrophones[arrival];
        double distanceM = place.distanceM(hydrophone);
        double evenM = distanceM * ranges.model.unitMps() / ranges.model.soundSpeedMps();
        double deeperM =
                place.atDepth(place.depthM() + ranges.depth.deviationM() / 2).distanceM(hydrophone);
        return Math.abs(ranges.model.pathM(place, hydrophone) - evenM) + Math.abs(deeperM - distanceM);
    }
}
