package org.otolith.sim.sea;

import org.otolith.modem.waveform.Profile;

/**
 * A fully developed sea in a wind of speed U, with Pierson and Moskowitz's spectrum α g² ω⁻⁵ exp(−β (g / U ω)⁴), and
 * what one bounce off it does to a ray.
 */
public record Surface(double windMps) {
    private static final double ALPHA = 0.0081;
    private static final double BETA = 0.74;
    private static final double GRAVITY_MPS2 = 9.81;

    /** Below this wind, waves seldom break and the bubbles die away. */
    private static final double BREAKING_MPS = 6;

    /** Our choice: the slope of the facets that reflect, in a wind of 1 m/s. More smears a cluster further. */
    private static final double FACET_SLOPE = 0.03;

    /** The root of the spectrum's integral: 0.26 m at 7 m/s. */
    double rmsHeightM() {
        return Math.sqrt(ALPHA / (4 * BETA)) * windMps * windMps / GRAVITY_MPS2;
    }

    /** The RMS vertical speed, from the spectrum's second moment: 0.45 m/s at 7 m/s. */
    double rmsSpeedMps() {
        return Math.sqrt(ALPHA / 4 * Math.sqrt(Math.PI / BETA)) * windMps;
    }

    /** The loss in the layer of bubbles, after APL-UW TR 9407, II-21: 3.4 dB at 20 kHz, 10 m/s and 10°. */
    double bubbleLossDb(double hz, double sinGrazing) {
        double breaking = Math.pow(Math.max(windMps, BREAKING_MPS), 1.57);
        double calm = Math.exp(1.2 * Math.min(0, windMps - BREAKING_MPS));
        return 1.26e-3 * breaking * calm * Math.pow(hz / 1000, 0.85) / sinGrazing;
    }

    /** The share of the power that is reflected as by a mirror: the waves' heights scramble the phase of the rest. */
    public double mirroredShare(double hz, double sinGrazing) {
        double rmsPhase = 2 * Math.PI * cycles(rmsHeightM(), hz, sinGrazing);
        return Math.exp(-rmsPhase * rmsPhase);
    }

    /** The RMS Doppler shift of the rest. */
    public double dopplerSpreadHz(double hz, double sinGrazing) {
        return cycles(rmsSpeedMps(), hz, sinGrazing);
    }

    /** How late the rest comes on average, by way of tilted facets away from the mirror's point. Our choice. */
    public double smearS(double depthM, double sinGrazing) {
        double riseM = rmsHeightM() + depthM * FACET_SLOPE * Math.sqrt(windMps);
        return 2 * riseM * sinGrazing / Profile.SOUND_SPEED_MPS;
    }

    /** The wavelengths by which a rise of the surface lengthens the ray. */
    private static double cycles(double riseM, double hz, double sinGrazing) {
        return 2 * riseM * sinGrazing * hz / Profile.SOUND_SPEED_MPS;
    }
}
