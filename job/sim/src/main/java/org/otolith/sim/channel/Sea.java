package org.otolith.sim.channel;

import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.sea.Ray;
import org.otolith.sim.sea.Seawater;
import org.otolith.sim.sea.Surface;

/**
 * A sea of even depth and one sound speed, over sand. The hydrophones stand together, and the nodes around them.
 *
 * @param rangeM each node's distance along the sea is drawn from this
 * @param windMps raises the waves, their bubbles and the noise
 * @param heaveMps a hydrophone's RMS vertical speed
 * @param wall a quay or a hull, which returns all that a node sends
 * @param spacing how the nodes' distances are chosen
 */
public record Sea(
        double depthM,
        Range rangeM,
        double windMps,
        double heaveMps,
        Optional<Wall> wall,
        Optional<Reverberation> reverberation,
        Spacing spacing)
        implements Medium {
    public static final double MAX_RANGE_M = 20_000;

    /** Our choices, as shares of the depth: nodes are moored low, and hydrophones hang from above. */
    static final Range NODE_DEPTH = new Range(0.55, 0.9);

    static final Range HYDROPHONE_DEPTH = new Range(0.2, 0.5);

    /** A cluster ends at this many times its mean lateness, which only 2 % of it would pass. */
    static final double CLUSTER_REACH = 4;

    /** Each link draws from these ranges how much later and weaker than its own paths the wall's echo is. */
    public record Wall(Range delayS, Range lossDb) {
        public Wall {
            delayS.requireWithin("wall-delay, in seconds,", 0.001, 2);
            lossDb.requireWithin("wall-loss-db", 0, 40);
        }
    }

    /** Where in their range of distances the nodes lie. */
    public enum Spacing {
        RANDOM,
        /** At even steps, from user 1 at the nearest distance to the last user at the farthest. */
        EVEN
    }

    public Sea {
        Require.inRange("depth-m", depthM, 2, 1000);
        rangeM.requireWithin("range-m", 1, MAX_RANGE_M);
        Require.inRange("wind-mps", windMps, 0, 20);
        Require.inRange("heave-mps", heaveMps, 0, 2);
    }

    /** With nodes at random distances, and no heave, wall or reverberation. */
    public static Sea of(double depthM, Range rangeM, double windMps) {
        return new Sea(depthM, rangeM, windMps, 0, Optional.empty(), Optional.empty(), Spacing.RANDOM);
    }

    public Sea withRangeM(Range newRangeM) {
        return new Sea(depthM, newRangeM, windMps, heaveMps, wall, reverberation, spacing);
    }

    public Sea withHeaveMps(double newHeaveMps) {
        return new Sea(depthM, rangeM, windMps, newHeaveMps, wall, reverberation, spacing);
    }

    public Sea withWall(Wall newWall) {
        return new Sea(depthM, rangeM, windMps, heaveMps, Optional.of(newWall), reverberation, spacing);
    }

    public Sea withReverberation(Reverberation tail) {
        return new Sea(depthM, rangeM, windMps, heaveMps, wall, Optional.of(tail), spacing);
    }

    public Sea withSpacing(Spacing newSpacing) {
        return new Sea(depthM, rangeM, windMps, heaveMps, wall, reverberation, newSpacing);
    }

    double distanceM(int user, int users, RandomGenerator random) {
        if (spacing == Spacing.RANDOM) {
            return rangeM.draw(random);
        }
        return users == 1 ? rangeM.middle() : rangeM.low() + (rangeM.high() - rangeM.low()) * (user - 1) / (users - 1);
    }

    @Override
    public double longestEchoS() {
        return Math.max(
                spreadS() + wall.map(echo -> echo.delayS().high()).orElse(0.0),
                reverberation.map(Reverberation::longestEchoS).orElse(0.0));
    }

    /** The sonar equation for a link of middling depths, and a middling wall if there is one. */
    public double typicalSnrDb(double sourceLevelDb, double distanceM, Profile profile) {
        List<Ray> rays = rays(distanceM, NODE_DEPTH.middle(), HYDROPHONE_DEPTH.middle());
        double wallShare =
                wall.map(echo -> Math.pow(10, -echo.lossDb().middle() / 10)).orElse(0.0);
        return snrDb(sourceLevelDb, rays, wallShare, profile);
    }

    /** The sonar equation: Es/N0 = source level − loss − noise density − 10 log F_d, with the rays' powers summed. */
    double snrDb(double sourceLevelDb, List<Ray> rays, double wallShare, Profile profile) {
        int hz = profile.carrierHz();
        // Against the direct ray, since a far link's own powers would underflow.
        double directDb = rays.get(0).lossDb(hz, surface());
        double overDirect = rays.stream()
                .mapToDouble(ray -> Math.pow(10, (directDb - ray.lossDb(hz, surface())) / 10))
                .sum();
        double tailShare = reverberation.map(Reverberation::share).orElse(0.0);
        return sourceLevelDb
                - (directDb - 10 * Math.log10(overDirect * (1 + wallShare) * (1 + tailShare)))
                - Seawater.noiseDensityDb(hz, windMps)
                - 10 * Math.log10(profile.symbolRateHz());
    }

    /** Takes the two depths as shares of the sea's. */
    List<Ray> rays(double distanceM, double nodeDepth, double hydrophoneDepth) {
        return Ray.between(depthM, distanceM, nodeDepth * depthM, hydrophoneDepth * depthM);
    }

    Surface surface() {
        return new Surface(windMps);
    }

    /** The mean lateness of a ray's cluster. */
    double smearS(Ray ray) {
        return ray.surfaceBounces() * surface().smearS(depthM, ray.sinGrazing());
    }

    /** Where the last cluster of the nearest or the farthest node ends. Every link ends there. */
    double spreadS() {
        return DoubleStream.of(rangeM.low(), rangeM.high())
                .mapToObj(distanceM -> rays(distanceM, NODE_DEPTH.high(), HYDROPHONE_DEPTH.low()))
                .flatMapToDouble(rays -> rays.stream()
                        .mapToDouble(ray -> ray.travelS() - rays.get(0).travelS() + CLUSTER_REACH * smearS(ray)))
                .max()
                .orElseThrow();
    }
}
