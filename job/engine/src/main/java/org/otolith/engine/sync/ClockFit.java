package org.otolith.engine.sync;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.otolith.engine.clock.ClockLine;
import org.otolith.engine.clock.Offsets;

/**
 * Fits a clock's line to its matches. The model of a match is
 *
 * <pre>offset = drift × time + wander(period) + delay(route) + noise</pre>
 *
 * <p>A route's delay is the clock's offset plus a difference of travel times. So the drift comes from changes within
 * each route, and the offset from the middle of the routes' delays. Senders move and echoes are taken for arrivals, so
 * every estimate is a median. The wander and the delays are found in turn, as in Tukey's median polish. If beacons were
 * matched, only they are used, less their known travel times.
 */
final class ClockFit {
    /** The strongest path is often an echo, which comes about this much after the first. */
    private static final double ECHO_S = 0.01;

    /** A period of the wander is at least this long. */
    private static final double MIN_PERIOD_S = 1800;

    /** A median needs so many values to be of any use against an outlier. */
    private static final int ENOUGH = 3;

    /** From the median deviation of n values, over the root of n, to a safe bound on their median's error. */
    private static final double BOUND = 6;

    private static final int POLISHES = 4;

    /** Times count from the first match, and offsets from its offset, less the beacon's delay if one is used. */
    private record Sample(Match.Route route, double timeS, double offsetS, Optional<TravelTimes.Delay> beacon) {}

    private final Placement neighbour;
    private final TravelTimes travel;
    private final int packets;
    private final boolean byBeacons;
    private final ClockLine.Point zero;
    private final List<Sample> samples;
    private final double spanS;
    private final Map<Match.Route, Double> delaysS = new HashMap<>();
    private final Map<Integer, Double> wanderS = new HashMap<>();
    private double drift;
    private Optional<Double> driftWithin = Optional.empty();

    private ClockFit(Placement neighbour, Collection<Match> matches, TravelTimes travel) {
        this.neighbour = neighbour;
        this.travel = travel;
        packets = matches.size();
        List<Match> all = matches.stream()
                .sorted(Comparator.comparingLong(match -> match.own().micros()))
                .toList();
        List<Match> ofBeacons =
                all.stream().filter(match -> beaconDelayOf(match).isPresent()).toList();
        // Beacons that fell silent early must not leave the rest of the time unmeasured.
        byBeacons = ofBeacons.size() >= ENOUGH && spanS(ofBeacons) >= 0.8 * spanS(all) - 60;
        List<Match> used = byBeacons ? ofBeacons : all;
        spanS = spanS(used);
        zero = pointOf(used.get(0));
        samples = used.stream().map(this::sampleOf).toList();
    }

    static Placement place(Source own, Placement neighbour, Collection<Match> matches, TravelTimes travel) {
        ClockFit fit = new ClockFit(neighbour, matches, travel);
        fit.fitDrift();
        fit.polish();
        return fit.placement(own);
    }

    private static double spanS(List<Match> inTime) {
        return (inTime.get(inTime.size() - 1).own().micros()
                        - inTime.get(0).own().micros())
                / 1e6;
    }

    private ClockLine.Point pointOf(Match match) {
        return new ClockLine.Point(
                match.own().micros(), neighbour.line().trueMicros(match.known().micros()));
    }

    private Optional<TravelTimes.Delay> beaconDelayOf(Match match) {
        return travel.delayOf(match.route(), pointOf(match).trueMicros());
    }

    private Sample sampleOf(Match match) {
        ClockLine.Point point = pointOf(match);
        Optional<TravelTimes.Delay> beacon = byBeacons ? beaconDelayOf(match) : Optional.empty();
        double travelS = beacon.map(TravelTimes.Delay::seconds).orElse(0.0);
        return new Sample(
                match.route(),
                (point.ownMicros() - zero.ownMicros()) / 1e6,
                (zero.errorMicros() - point.errorMicros()) / 1e6 - travelS,
                beacon);
    }

    /** Takes the drift only if it stands out from its uncertainty, since a wrong one grows beyond the matches. */
    private void fitDrift() {
        List<List<Sample>> groups = List.copyOf(groupsBy(Sample::route).values());
        if (groups.stream().allMatch(group -> slopeOf(group).isEmpty())) {
            groups = List.of(samples);
        }
        List<Double> slopes = new ArrayList<>();
        List<Double> scattersS = new ArrayList<>();
        for (List<Sample> group : groups) {
            slopeOf(group).ifPresent(slope -> {
                slopes.add(slope);
                scattersS.add(deviation(group, sample -> sample.offsetS() - slope * sample.timeS()));
            });
        }
        if (slopes.isEmpty()) {
            return;
        }
        double found = median(slopes, slope -> slope);
        double within = Math.max(
                BOUND * deviation(slopes, slope -> slope) / Math.sqrt(slopes.size()),
                (ECHO_S + BOUND * median(scattersS, scatter -> scatter)) / Math.sqrt(slopes.size()) / spanS);
        if (Math.abs(found) + within < ClockLine.MAX_DRIFT_PPM / 2e6) {
            drift = Math.abs(found) > within ? found : 0;
            driftWithin = Optional.of(within + Math.abs(found - drift)).filter(bound -> bound < Offsets.MAX_DRIFT);
        }
    }

    /** The median slope from each sample to the furthest one. It is empty if the samples cover little of the span. */
    private Optional<Double> slopeOf(List<Sample> inTime) {
        List<Double> slopes = new ArrayList<>();
        for (int i = 0; i < inTime.size() / 2; i++) {
            Sample early = inTime.get(i);
            Sample late = inTime.get(inTime.size() - 1 - i);
            if (late.timeS() - early.timeS() > spanS / 3) {
                slopes.add((late.offsetS() - early.offsetS()) / (late.timeS() - early.timeS()));
            }
        }
        return slopes.isEmpty() ? Optional.empty() : Optional.of(median(slopes, slope -> slope));
    }

    /** The two ends have half a period each, so that their points lie near the ends. */
    private int periodOf(Sample sample) {
        return (int) Math.round(sample.timeS() / periodS());
    }

    private double periodS() {
        return Math.max(MIN_PERIOD_S, spanS / DriftTracker.VISITS);
    }

    private double detrendedS(Sample sample) {
        return sample.offsetS() - drift * sample.timeS();
    }

    private double residualS(Sample sample) {
        return detrendedS(sample)
                - wanderS.getOrDefault(periodOf(sample), 0.0)
                - delaysS.getOrDefault(sample.route(), 0.0);
    }

    private void polish() {
        Map<Integer, List<Sample>> periods = groupsBy(this::periodOf);
        Map<Match.Route, List<Sample>> routes = groupsBy(Sample::route);
        for (int i = 0; i < POLISHES; i++) {
            periods.forEach((period, own) -> wanderS.merge(period, median(own, this::residualS), Double::sum));
            routes.forEach((route, own) -> delaysS.merge(route, median(own, this::residualS), Double::sum));
        }
    }

    private Placement placement(Source own) {
        double middleS = median(delaysS.values(), delay -> delay);
        double noiseS = deviation(samples, this::residualS);
        double levelS = median(wanderS.values(), wander -> wander);
        TreeMap<Double, Double> knots = new TreeMap<>();
        boolean wanders = false;
        for (List<Sample> period : new TreeMap<>(groupsBy(this::periodOf)).values()) {
            double timeS = median(period, Sample::timeS);
            double awayS = wanderS.getOrDefault(periodOf(period.get(0)), 0.0) - levelS;
            if (period.size() >= ENOUGH && (knots.isEmpty() || timeS - knots.lastKey() > periodS() / 3)) {
                knots.put(timeS, awayS);
                wanders |= Math.abs(awayS) > ECHO_S + BOUND * noiseS / Math.sqrt(period.size());
            }
        }
        if (!wanders || knots.size() < ENOUGH) {
            knots.clear();
            DoubleStream.of(0, spanS).forEach(timeS -> knots.put(timeS, 0.0));
        }
        List<ClockLine.Point> points = new ArrayList<>();
        knots.forEach((timeS, awayS) -> points.add(new ClockLine.Point(
                zero.ownMicros() + Math.round(1e6 * timeS),
                zero.trueMicros()
                        + Math.round(1e6 * timeS)
                        + Math.round(1e6 * (middleS + levelS + awayS + drift * timeS)))));
        ClockLine line = new ClockLine(points);
        Optional<Double> travelS = travelBoundS(middleS);
        double spreadS = delaysS.values().stream()
                .mapToDouble(delay -> Math.abs(delay - middleS))
                .max()
                .orElseThrow();
        return new Placement(
                own,
                line,
                neighbour.withinS() + ECHO_S + misfitS(line, middleS) + travelS.orElse(spreadS),
                neighbour.plusTravel() || travelS.isEmpty(),
                new Placement.Evidence(neighbour.source(), packets, byBeacons, driftWithin.map(bound -> 1e6 * bound)));
    }

    /** How far from the line 19 of 20 samples lie at most, without their routes' own delays. */
    private double misfitS(ClockLine line, double middleS) {
        double[] missesS = samples.stream()
                .mapToDouble(sample -> {
                    long sinceMicros = Math.round(1e6 * sample.timeS());
                    double lineS =
                            (line.trueMicros(zero.ownMicros() + sinceMicros) - zero.trueMicros() - sinceMicros) / 1e6;
                    return Math.abs(sample.offsetS() - delaysS.getOrDefault(sample.route(), 0.0) + middleS - lineS);
                })
                .sorted()
                .toArray();
        return missesS[(int) (0.95 * missesS.length)];
    }

    /** The most by which travel times can have moved the offset. It is empty if the survey does not tell. */
    private Optional<Double> travelBoundS(double middleS) {
        List<Double> boundsS = new ArrayList<>();
        groupsBy(Sample::route)
                .forEach((route, own) -> own.stream()
                        .flatMap(sample -> sample.beacon().stream())
                        .map(TravelTimes.Delay::withinS)
                        .max(Double::compare)
                        .or(() -> travel.longestDelayS(route))
                        .ifPresent(
                                boundS -> boundsS.add(boundS + Math.abs(delaysS.getOrDefault(route, 0.0) - middleS))));
        return boundsS.isEmpty() ? Optional.empty() : Optional.of(median(boundsS, bound -> bound));
    }

    private <K> Map<K, List<Sample>> groupsBy(Function<Sample, K> key) {
        return samples.stream().collect(Collectors.groupingBy(key));
    }

    private static <T> double median(Collection<T> items, ToDoubleFunction<T> value) {
        double[] sorted = items.stream().mapToDouble(value).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    /** The median distance from the median. */
    private static <T> double deviation(Collection<T> items, ToDoubleFunction<T> value) {
        double middle = median(items, value);
        return median(items, item -> Math.abs(value.applyAsDouble(item) - middle));
    }
}
