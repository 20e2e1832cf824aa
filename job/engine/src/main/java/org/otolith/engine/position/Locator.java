package org.otolith.engine.position;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.otolith.engine.calibration.ClockedArrival;
import org.otolith.engine.calibration.DepthPrior;
import org.otolith.engine.calibration.Ping;
import org.otolith.engine.calibration.SiteFit;
import org.otolith.engine.site.Degrees;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.time.Micros;
import org.otolith.schemas.Position;

/**
 * Gives a position for each message, from the site's fit to the messages before it. Only while the clocks are not known
 * does a message wait for later ones. The results depend on the messages and their order alone. Not thread-safe.
 */
public final class Locator {
    /** A message waits this long for the clocks, by the messages' times, and so many may wait. */
    private static final long MAX_HOLD_MICROS = 3_600_000_000L;

    private static final int MAX_HELD = 20_000;

    /** The nodes that were placed most lately have a track. */
    private static final int MAX_TRACKS = 10_000;

    /** No position is given whose error is over both of these: a distance, and a share of the hydrophones' span. */
    private static final double MAX_ERROR_M = 5;

    private static final double MAX_ERROR_SHARE = 0.1;

    /** Arrivals that disagree by more than the sum of these have wrong clocks or places, which no error can cover. */
    private static final double MAX_NOISE_M = 2;

    private static final double MAX_NOISE_SHARE = 0.002;

    /** An arrival teaches of errors only if the others fix it to within this many times its own variance. */
    private static final double MAX_TEACHING_VARIANCE = 9;

    /** Above this chance of another answer, that is why the error is large. */
    private static final double RIVAL_SHARE = 0.01;

    private final Site site;
    private final double spanM;
    private final Calibrator calibrator;

    /** Receives the results. Each message gets one call of the first two. */
    public interface Output {
        void position(Position position);

        void unplaced(String node, Unplaced reason);

        void fault(SiteFault fault);
    }

    public Locator(Site site) {
        this.site = site;
        spanM = site.spanM();
        calibrator = new Calibrator(site);
    }

    /** Messages must come in the order of their times. */
    public void accept(LocatorState state, HeardMessage heard, Output out) {
        FaultFinder faults = new FaultFinder(site, state, out::fault);
        HeardMessage message = inSite(heard, faults);
        int hearers = message.arrivals().size();
        // A message that few have heard may have the time of one wrong clock, which must not move the site's.
        if (hearers < 2
                || (hearers < Site.MIN_HYDROPHONES
                        && Math.abs(message.micros() - state.latestMicros) > MAX_HOLD_MICROS)) {
            out.unplaced(message.node(), Unplaced.TOO_FEW_HYDROPHONES);
            return;
        }
        faults.heard(message);
        while (!state.held.isEmpty()
                && (state.held.size() >= MAX_HELD
                        || Math.abs(message.micros() - state.held.getFirst().micros()) > MAX_HOLD_MICROS)) {
            place(state, state.held.removeFirst(), 1, out);
        }
        offer(state, message, out);
        OptionalInt beacon = site.beaconIndex(message.node());
        if (beacon.isPresent() && calibrator.addBeacon(state, message, beacon.getAsInt())) {

            for (int waiting = state.held.size(); waiting > 0; waiting--) {
                offer(state, state.held.removeFirst(), out);
            }
            findFaults(state, out);
        }
    }

    /** At the end of the input, places the messages that wait with what clocks there are. */
    public void finish(LocatorState state, Output out) {
        calibrator.refit(state);
        while (!state.held.isEmpty()) {
            place(state, state.held.removeFirst(), 1, out);
        }
        findFaults(state, out);
        new FaultFinder(site, state, out::fault).finish();
    }

    /** At half the water's depth, by the latest fit. */
    public double soundSpeedMps(LocatorState state) {
        return calibrator.fit(state).model().soundSpeedMps();
    }

    private HeardMessage inSite(HeardMessage message, FaultFinder faults) {
        List<FirstArrival> arrivals = new ArrayList<>();
        for (FirstArrival arrival : message.arrivals()) {
            site.hydrophoneIndex(arrival.hydrophone())
                    .ifPresentOrElse(index -> arrivals.add(arrival), () -> faults.notInSite(arrival.hydrophone()));
        }
        return message.withArrivals(arrivals);
    }

    private void findFaults(LocatorState state, Output out) {
        if (calibrator.isReady(state)) {
            new FaultFinder(site, state, out::fault).fitted(calibrator.fit(state));
        }
    }

    /** A message waits for only three clocks, since its other hydrophones may never hear a beacon. */
    private void offer(LocatorState state, HeardMessage message, Output out) {
        if (message.arrivals().size() < Site.MIN_HYDROPHONES) {
            out.unplaced(message.node(), Unplaced.TOO_FEW_HYDROPHONES);
        } else if (calibrator.isReady(state)
                && calibrator.fit(state).clocked(message, Calibrator.MIN_PINGS).size() >= Site.MIN_HYDROPHONES) {
            place(state, message, Calibrator.MIN_PINGS, out);
        } else {
            state.held.addLast(message);
        }
    }

    private void place(LocatorState state, HeardMessage message, int minPings, Output out) {
        SiteFit fit = calibrator.fit(state);
        List<ClockedArrival> clocked = fit.clocked(message, minPings);
        if (clocked.size() < Site.MIN_HYDROPHONES) {
            out.unplaced(message.node(), Unplaced.NO_CLOCKS);
            return;
        }
        DepthPrior depth = DepthPrior.of(message, site);
        Ranges ranges = new Ranges(fit, clocked, depth, hydrophone -> calibrator.noiseM(state, hydrophone));
        PlacePrior prior = new PlacePrior(ranges, spanM, state.tracks.get(message.node()), message.micros());
        PlaceSolver solver = new PlaceSolver(ranges, state.errors, prior);
        // Hydrophones at about one depth give a sender above them and its mirror image below.
        PlaceSolver.Answer answer = (depth.given()
                        ? solver.solve(depth.depthM())
                        : solver.solve(0.25 * site.depthM(), 0.75 * site.depthM()))
                .orElse(null);
        if (answer == null) {
            out.unplaced(message.node(), Unplaced.DISAGREEING_ARRIVALS);
            return;
        }
        boolean tooNoisy = Math.max(state.errors.noiseM, fit.noiseM()) > MAX_NOISE_M + MAX_NOISE_SHARE * spanM;
        Optional<Unplaced> refusal = tooNoisy ? Optional.of(Unplaced.DISAGREEING_ARRIVALS) : refusal(answer, fit);
        refusal.ifPresentOrElse(reason -> out.unplaced(message.node(), reason), () -> {
            out.position(record(message, ranges, answer, fit.clocks().zeroMicros(message)));
            follow(state, message, answer);
        });
        if (site.beaconIndex(message.node()).isEmpty() && clocked.size() > PlaceSolver.UNKNOWNS) {
            learn(state, ranges, answer.solution(), fit);
            boolean teaches =
                    refusal(answer, fit).isEmpty() || answer.solution().outliers.isEmpty();
            if (teaches && calibrator.addOther(state, new Ping(message, answer.solution().place))) {
                findFaults(state, out);
            }
        }
    }

    private Optional<Unplaced> refusal(PlaceSolver.Answer answer, SiteFit fit) {
        Solution solution = answer.solution();
        int spares = solution.inliers() - PlaceSolver.UNKNOWNS;
        // Any three arrivals agree with some place. An echo explains a late one, but nothing explains an early one.
        long early =
                solution.outliers.stream().filter(i -> solution.errorsM[i] < 0).count();
        // With no beacon, only messages that agree well can show that the hydrophones do share a clock.
        boolean unproven = fit.clocks().areShared() && !fit.canJudgeStations();
        if (early > spares || solution.outliers.cardinality() > (unproven ? spares / 2 : 2 * (spares + 1))) {
            return Optional.of(Unplaced.DISAGREEING_ARRIVALS);
        }
        if (answer.errorM() <= Math.max(MAX_ERROR_M, MAX_ERROR_SHARE * spanM)) {
            return Optional.empty();
        }
        if (answer.rivalShare() < RIVAL_SHARE) {
            return Optional.of(Unplaced.POOR_GEOMETRY);
        }
        return Optional.of(solution.outliers.isEmpty() ? Unplaced.TWO_ANSWERS : Unplaced.DISAGREEING_ARRIVALS);
    }

    private static void learn(LocatorState state, Ranges ranges, Solution solution, SiteFit fit) {
        double[] ownM2 = ranges.ownVariancesM2(solution.place);
        state.errors.noiseM = Math.max(state.errors.noiseM, fit.noiseM());
        for (int i = 0; i < ranges.count(); i++) {
            if (solution.errorVariancesM2[i] < MAX_TEACHING_VARIANCE * ownM2[i]) {
                state.errors.learnShares(solution.errorsM[i], solution.errorVariancesM2[i]);
                state.errors.learnNoise(solution.errorsM[i], solution.errorVariancesM2[i]);
            }
        }
    }

    private static void follow(LocatorState state, HeardMessage message, PlaceSolver.Answer answer) {
        LastPlace last = state.tracks.remove(message.node());
        Place place = answer.solution().place;
        state.tracks.put(
                message.node(),
                last == null
                        ? new LastPlace(message.micros(), place, answer.errorM(), 0)
                        : last.then(message.micros(), place, answer.errorM()));
        if (state.tracks.size() > MAX_TRACKS) {
            state.tracks.remove(state.tracks.keySet().iterator().next());
        }
    }

    private Position record(HeardMessage message, Ranges ranges, PlaceSolver.Answer answer, long zeroMicros) {
        Solution solution = answer.solution();
        Place place = solution.place;
        Degrees origin = site.origin();
        Degrees degrees = origin == null ? null : origin.degreesOf(place);
        double sentS = (ranges.earliestM + solution.sentM) / ranges.model.unitMps();
        return new Position(
                message.id(),
                message.node(),
                message.user(),
                Micros.toInstant(zeroMicros + Math.round(1e6 * sentS)),
                place.eastM(),
                place.northM(),
                ranges.depth.given() ? ranges.depth.depthM() : Math.max(0, Math.min(site.depthM(), place.depthM())),
                !ranges.depth.given(),
                degrees == null ? null : degrees.latitude(),
                degrees == null ? null : degrees.longitude(),
                (float) answer.errorM(),
                IntStream.range(0, ranges.count())
                        .filter(i -> !solution.outliers.get(i))
                        .mapToObj(i ->
                                site.hydrophones().get(ranges.hydrophoneOf(i)).name())
                        .toList());
    }
}
