package org.otolith.sim.sea;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.waveform.Profile;

/**
 * One way from a node to a hydrophone between a flat surface and a flat bed, unfolded into a straight line by the image
 * method.
 *
 * @param rangeM how far it goes along the sea
 * @param descentM how far it goes up and down in all; positive if it arrives from above
 */
public record Ray(double rangeM, double descentM, int surfaceBounces, int bedBounces) {
    /** Our choice: what each bounce scatters out of the ray for good. Less gives longer responses. */
    private static final double SCATTER_LOSS_DB = 1.5;

    /** Rays are followed until they are this far under the direct one. */
    private static final double FLOOR_DB = 30;

    /** The direct ray, then the echoes that may stand over the floor at some frequency and wind. */
    public static List<Ray> between(double depthM, double rangeM, double nodeDepthM, double hydrophoneDepthM) {
        Ray direct = new Ray(rangeM, hydrophoneDepthM - nodeDepthM, 0, 0);
        List<Ray> rays = new ArrayList<>(List.of(direct));
        for (int bounces = 1; bounces * SCATTER_LOSS_DB < FLOOR_DB; bounces++) {
            for (boolean leavesUp : new boolean[] {true, false}) {
                boolean fromAbove = leavesUp == (bounces % 2 == 1);
                double verticalM = (leavesUp ? nodeDepthM : depthM - nodeDepthM)
                        + (bounces - 1) * depthM
                        + (fromAbove ? hydrophoneDepthM : depthM - hydrophoneDepthM);
                int surface = (bounces + (leavesUp ? 1 : 0)) / 2;
                Ray echo = new Ray(rangeM, fromAbove ? verticalM : -verticalM, surface, bounces - surface);
                if (echo.leastLossDb() < direct.leastLossDb() + FLOOR_DB) {
                    rays.add(echo);
                }
            }
        }
        return rays;
    }

    public double lengthM() {
        return Math.hypot(rangeM, descentM);
    }

    public double travelS() {
        return lengthM() / Profile.SOUND_SPEED_MPS;
    }

    public double sinGrazing() {
        return Math.abs(descentM) / lengthM();
    }

    /** From 1 m off the node to the hydrophone. */
    public double lossDb(double hz, Surface surface) {
        double bubblesDb = surfaceBounces == 0 ? 0 : surfaceBounces * surface.bubbleLossDb(hz, sinGrazing());
        return leastLossDb() + bubblesDb + Seawater.absorptionDbPerKm(hz) * lengthM() / 1000;
    }

    /** Spherical spreading, and the losses that depend on neither frequency nor wind. */
    private double leastLossDb() {
        return 20 * Math.log10(lengthM())
                + bedBounces * Seabed.lossDb(sinGrazing())
                + (surfaceBounces + bedBounces) * SCATTER_LOSS_DB;
    }
}
