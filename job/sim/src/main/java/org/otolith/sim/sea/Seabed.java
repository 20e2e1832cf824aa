package org.otolith.sim.sea;

/** A flat bed of medium sand. Its figures are those of APL-UW TR 9407, table 2 of part IV. */
final class Seabed {
    private static final double DENSITY_RATIO = 1.845;
    private static final double SPEED_RATIO = 1.1782;
    private static final double LOSS_TANGENT = 0.01624;

    private Seabed() {}

    /** Rayleigh's reflection between two fluids: under 1.5 dB up to 30°, and 8.6 dB straight down. */
    static double lossDb(double sinGrazing) {
        // The vertical wavenumber in the sand, over the water's wavenumber, is the root of this complex number.
        double squareRe = (1 - LOSS_TANGENT * LOSS_TANGENT) / (SPEED_RATIO * SPEED_RATIO) - 1 + sinGrazing * sinGrazing;
        double squareIm = 2 * LOSS_TANGENT / (SPEED_RATIO * SPEED_RATIO);
        double modulus = Math.hypot(squareRe, squareIm);
        double sandRe = Math.sqrt((modulus + squareRe) / 2);
        double sandIm = Math.sqrt((modulus - squareRe) / 2);
        double water = DENSITY_RATIO * sinGrazing;
        return 20 * Math.log10(Math.hypot(water + sandRe, sandIm) / Math.hypot(water - sandRe, sandIm));
    }
}
