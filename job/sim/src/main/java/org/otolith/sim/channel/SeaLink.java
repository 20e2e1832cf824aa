package org.otolith.sim.channel;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.sea.Ray;

/**
 * One node's link through a sea. A ray that met the surface is a mirrored part and a cluster of later glints, each with
 * a Doppler shift of its own, so the cluster fades while a packet lasts. Delays and powers follow from the seed and are
 * the same for every packet. They are worked out anew each time, since a scene may hold a million links.
 *
 * @param nodeDepth as a share of the sea's
 * @param hydrophoneDepth the same
 * @param wallShare its power against that of the link's own paths; 0 with no wall
 * @param seed of the glints' delays
 */
record SeaLink(
        Sea sea,
        double distanceM,
        double nodeDepth,
        double hydrophoneDepth,
        double wallDelayS,
        double wallShare,
        long seed) {
    /** Enough for a cluster's sum to be nearly Gaussian. Rendering costs in proportion. */
    private static final int GLINTS = 12;

    /** A path under this share of the direct one's power is not worth rendering. */
    private static final double FAINTEST = 1e-5;

    private record Glint(Ray ray, double delayS, double power, double spreadHz) {}

    static SeaLink draw(Sea sea, double distanceM, RandomGenerator random) {
        return draw(sea, distanceM, Sea.NODE_DEPTH.draw(random), Sea.HYDROPHONE_DEPTH.draw(random), random);
    }

    static SeaLink draw(Sea sea, double distanceM, double nodeDepth, double hydrophoneDepth, RandomGenerator random) {
        return new SeaLink(
                sea,
                distanceM,
                nodeDepth,
                hydrophoneDepth,
                sea.wall().map(wall -> wall.delayS().draw(random)).orElse(0.0),
                sea.wall()
                        .map(wall -> Math.pow(10, -wall.lossDb().draw(random) / 10))
                        .orElse(0.0),
                random.nextLong());
    }

    double snrDb(double sourceLevelDb, Profile profile) {
        return sea.snrDb(sourceLevelDb, rays(), wallShare, profile);
    }

    Link link(Profile profile) {
        return (arrival, node, propagation) -> {
            RandomGenerator packet = Links.ofPacket(seed, arrival);
            return propagation.render(arrival, node, paths(profile, arrival.speedMps(), packet), packet);
        };
    }

    /** The paths of one packet, whose sender closes at {@code speedMps} along the direct ray. */
    List<ChannelPath> paths(Profile profile, double speedMps, RandomGenerator packet) {
        List<Ray> rays = rays();
        List<Glint> glints = glints(rays, profile.carrierHz());
        double total =
                (1 + wallShare) * glints.stream().mapToDouble(Glint::power).sum();
        double riseMps = sea.heaveMps() * packet.nextGaussian();
        List<ChannelPath> paths = new ArrayList<>();
        for (Glint glint : glints) {
            Ray ray = glint.ray();
            // A steep ray takes less of the sender's level motion, and more of the hydrophone's rise.
            double closingMps =
                    speedMps * (rays.get(0).lengthM() / ray.lengthM() - 1) + riseMps * ray.descentM() / ray.lengthM();
            double shiftHz = profile.dopplerHz(closingMps);
            double power = glint.power() / total;
            paths.add(new ChannelPath(glint.delayS(), power, shiftHz + glint.spreadHz() * packet.nextGaussian()));
            if (wallShare > 0) {
                paths.add(new ChannelPath(
                        glint.delayS() + wallDelayS,
                        power * wallShare,
                        shiftHz + glint.spreadHz() * packet.nextGaussian()));
            }
        }
        return sea.reverberation()
                .map(tail -> tail.addTo(paths, new SplittableRandom(~seed), packet))
                .orElse(paths);
    }

    private List<Ray> rays() {
        return sea.rays(distanceM, nodeDepth, hydrophoneDepth);
    }

    private List<Glint> glints(List<Ray> rays, double hz) {
        RandomGenerator random = new SplittableRandom(seed);
        Ray direct = rays.get(0);
        List<Glint> glints = new ArrayList<>();
        for (Ray ray : rays) {
            double delayS = ray.travelS() - direct.travelS();
            double power = Math.pow(10, (direct.lossDb(hz, sea.surface()) - ray.lossDb(hz, sea.surface())) / 10);
            double mirrored = Math.pow(sea.surface().mirroredShare(hz, ray.sinGrazing()), ray.surfaceBounces());
            glints.add(new Glint(ray, delayS, power * mirrored, 0));
            // The bounces are far apart, so their shifts add as independent ones.
            double spreadHz = Math.sqrt(ray.surfaceBounces()) * sea.surface().dopplerSpreadHz(hz, ray.sinGrazing());
            for (int i = 0; i < GLINTS; i++) {
                double lateS = sea.smearS(ray) * Math.min(random.nextExponential(), Sea.CLUSTER_REACH);
                glints.add(new Glint(ray, delayS + lateS, power * (1 - mirrored) / GLINTS, spreadHz));
            }
        }
        double lastS = sea.spreadS();
        glints.removeIf(glint -> glint.power() < FAINTEST || glint.delayS() > lastS);
        return glints;
    }
}
