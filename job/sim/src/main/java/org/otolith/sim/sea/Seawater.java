package org.otolith.sim.sea;

/** The absorption of sound in seawater, and the sea's ambient noise. */
public final class Seawater {
    /** From 0 to 1. Ships count for little above 1 kHz, so we take the middle. */
    private static final double SHIPPING = 0.5;

    private Seawater() {}

    /** Thorp's formula, with the coefficients that ns-3 uses: 9.2 dB/km at 32 kHz. */
    static double absorptionDbPerKm(double hz) {
        double khz2 = hz * hz / 1e6;
        double boricAcid = 0.11 * khz2 / (1 + khz2);
        double magnesiumSulphate = 44 * khz2 / (4100 + khz2);
        return boricAcid + magnesiumSulphate + 2.75e-4 * khz2 + 0.003;
    }

    /** The noise's density in dB re 1 µPa²/Hz, by the fits that ns-3 uses: 39.5 at 32 kHz in a wind of 7 m/s. */
    public static double noiseDensityDb(double hz, double windMps) {
        double khz = hz / 1000;
        double decades = Math.log10(khz);
        double turbulenceDb = 17 - 30 * decades;
        double shipsDb = 40 + 20 * (SHIPPING - 0.5) + 26 * decades - 60 * Math.log10(khz + 0.03);
        double wavesDb = 50 + 7.5 * Math.sqrt(windMps) + 20 * decades - 40 * Math.log10(khz + 0.4);
        double thermalDb = -15 + 20 * decades;
        return 10 * Math.log10(power(turbulenceDb) + power(shipsDb) + power(wavesDb) + power(thermalDb));
    }

    private static double power(double db) {
        return Math.pow(10, db / 10);
    }
}
