package org.otolith.engine.position;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.FastMath;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.engine.time.Micros;

/**
 * Makes the arrivals of a site with no sound: fish that swim in circles, beacons, clocks that drift and wander, and
 * echoes. Set its fields, and then take its {@link #site} and its {@link #messages}.
 */
public final class MadeUpSite {
    public static final long START_MICROS = Micros.of(Instant.parse("2026-03-01T12:00:00Z"));
    public static final double DEPTH_M = 30;

    /** The true places, named h0, h1 and so on. */
    public List<Place> hydrophones = List.of(
            new Place(5, -10, 9),
            new Place(-8, 395, 11),
            new Place(310, 12, 7),
            new Place(290, 410, 12),
            new Place(605, -15, 8),
            new Place(590, 390, 10));

    /** Named b0, b1 and so on. With none, all clocks are true. */
    public List<Place> beacons =
            List.of(new Place(110, 115, 20), new Place(135, 290, 25), new Place(470, 90, 23), new Place(495, 310, 19));

    public int fish = 10;
    public double fishEveryS = 20;
    public double beaconEveryS = 10;
    public double soundMps = 1478;

    /** The change of the speed for each metre of depth. */
    public double gradientPerS;

    public double noiseM = 0.02;
    public double heardShare = 0.95;

    /** So many arrivals come by an echo, which is 0.3 to 10 m longer. */
    public double echoShare = 0.03;

    public boolean depthSensors = true;
    public double maxOffsetS = 1;
    public double maxDriftPpm = 20;

    /** Each drift swings by up to this much in a day. */
    public double wanderPpm = 2;

    /** The fish's circles have their centres from the first corner to the second. */
    public List<Place> corners = List.of(new Place(40, 40, 0), new Place(560, 360, 0));

    /** Changes a hydrophone's true place at a time. */
    public BiFunction<Integer, Double, Place> placeAt = (hydrophone, timeS) -> hydrophones.get(hydrophone);

    private final long seed;

    /** A message, and its truth. */
    public record Sent(HeardMessage message, Place place, double timeS) {
        public boolean isFish() {
            return message.node().startsWith("fish");
        }
    }

    public MadeUpSite(long seed) {
        this.seed = seed;
    }

    /** Its survey is true, and its speed of sound is a guess. */
    public Site site() {
        return new Site(null, SoundSpeed.DEFAULT, DEPTH_M, stations("h", hydrophones), stations("b", beacons));
    }

    private static List<Station> stations(String prefix, List<Place> places) {
        return IntStream.range(0, places.size())
                .mapToObj(i -> new Station(prefix + i, places.get(i), Station.DEFAULT_WITHIN_M))
                .toList();
    }

    /** In the order of their times. They are made as they are taken, so a week needs no memory. */
    public Stream<Sent> messages(double seconds) {
        record Due(int node, double timeS) {}
        SplittableRandom random = new SplittableRandom(seed);
        List<DoubleUnaryOperator> clocks = IntStream.range(0, hydrophones.size())
                .mapToObj(i -> i == 0 || beacons.isEmpty() ? DoubleUnaryOperator.identity() : clock(random))
                .toList();
        List<DoubleFunction<Place>> paths = new ArrayList<>();
        beacons.forEach(place -> paths.add(timeS -> place));
        Stream.generate(() -> path(random)).limit(fish).forEach(paths::add);
        PriorityQueue<Due> queue = new PriorityQueue<>(Comparator.comparingDouble(Due::timeS));
        IntStream.range(0, paths.size()).forEach(node -> queue.add(new Due(node, random.nextDouble(everyS(node)))));
        return Stream.generate(() -> {
                    Due due = queue.remove();
                    queue.add(new Due(due.node(), due.timeS() + everyS(due.node()) * random.nextDouble(0.8, 1.2)));
                    return send(due.node(), due.timeS(), paths.get(due.node()).apply(due.timeS()), clocks, random);
                })
                .takeWhile(sent -> sent.timeS() < seconds);
    }

    private double everyS(int node) {
        return node < beacons.size() ? beaconEveryS : fishEveryS;
    }

    private DoubleUnaryOperator clock(SplittableRandom random) {
        double offsetS = maxOffsetS * random.nextDouble(-1, 1);
        double drift = 1e-6 * maxDriftPpm * random.nextDouble(-1, 1);
        double swingS = 1e-6 * wanderPpm * random.nextDouble() * 86_400 / (2 * Math.PI);
        double phase = random.nextDouble(2 * Math.PI);
        return timeS -> offsetS + timeS * (1 + drift) + swingS * Math.sin(phase + 2 * Math.PI * timeS / 86_400);
    }

    private DoubleFunction<Place> path(SplittableRandom random) {
        double east = random.nextDouble(corners.get(0).eastM(), corners.get(1).eastM());
        double north = random.nextDouble(corners.get(0).northM(), corners.get(1).northM());
        double radiusM = random.nextDouble(10, 40);
        double turn = random.nextDouble(-1, 1) / radiusM;
        double depthM = DEPTH_M * random.nextDouble(0.25, 0.75);
        return timeS -> new Place(
                east + radiusM * Math.cos(turn * timeS),
                north + radiusM * Math.sin(turn * timeS),
                depthM + 4 * Math.sin(timeS / 30 + radiusM));
    }

    private Sent send(int node, double timeS, Place place, List<DoubleUnaryOperator> clocks, SplittableRandom random) {
        List<FirstArrival> arrivals = new ArrayList<>();
        for (int i = 0; i < hydrophones.size(); i++) {
            double echoM = random.nextDouble() < echoShare ? 0.3 * Math.pow(33, random.nextDouble()) : 0;
            double delayS =
                    travelS(place, placeAt.apply(i, timeS)) + (echoM + noiseM * random.nextGaussian()) / soundMps;
            double ownS = clocks.get(i).applyAsDouble(timeS + delayS);
            if (random.nextDouble() < heardShare) {
                // The receiver understates its error, as a real one does.
                arrivals.add(new FirstArrival("h" + i, START_MICROS + Math.round(1e6 * ownS), "run", ownS, 5e-6f));
            }
        }
        boolean isBeacon = node < beacons.size();
        long micros = START_MICROS + Math.round(1e6 * timeS);
        return new Sent(
                new HeardMessage(
                        node + "-" + micros,
                        isBeacon ? "b" + node : "fish-" + node,
                        node + 1,
                        micros,
                        depthSensors && !isBeacon ? place.depthM() : null,
                        arrivals),
                place,
                timeS);
    }

    /** Where the speed changes evenly with depth, a ray is an arc of a circle. */
    private double travelS(Place from, Place to) {
        double meanMps = Math.sqrt((soundMps + gradientPerS * from.depthM()) * (soundMps + gradientPerS * to.depthM()));
        double straightS = from.distanceM(to) / meanMps;
        return gradientPerS == 0 ? straightS : 2 / gradientPerS * FastMath.asinh(gradientPerS * straightS / 2);
    }
}
