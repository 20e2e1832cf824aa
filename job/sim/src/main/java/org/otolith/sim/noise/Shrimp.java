package org.otolith.sim.noise;

import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.otolith.modem.check.Require;

/**
 * Snapping shrimp: impulses at random times, whose heights follow a power law. Cato and Bell (MRL-TR-91-23) found snaps
 * 3 to 8 µs wide with a band of over 200 kHz, so a snap is one sample. {@code levelDb} makes every snap louder.
 */
public record Shrimp(double snapsPerS, double levelDb) {
    static final Shrimp NONE = new Shrimp(0, 0);

    /** Cato and Bell counted 20 snaps a second over 140 dB and 3 to 4 over 150 dB, which is this power of the peak. */
    private static final double TAIL_EXPONENT = 1.5;

    /** Our choice: the faintest snap has, in any band, the energy of this much hiss. */
    private static final double FAINTEST_S = 1e-4;

    /** Our choice: no shrimp is so near as to be louder than the faintest by more than this factor. */
    private static final double LOUDEST = 100;

    public Shrimp {
        Require.inRange("shrimp-per-s", snapsPerS, 0, 10_000);
        Require.inRange("shrimp-db", levelDb, -20, 20);
    }

    double peak(int sampleRateHz) {
        return snapsPerS == 0 ? 0 : LOUDEST * faintest(sampleRateHz);
    }

    DoubleSupplier samples(int sampleRateHz, RandomGenerator random) {
        double faintest = faintest(sampleRateHz);
        double chance = snapsPerS / sampleRateHz;
        return () -> {
            if (random.nextDouble() >= chance) {
                return 0;
            }
            double height = Math.min(LOUDEST, Math.exp(random.nextExponential() / TAIL_EXPONENT));
            // A snap that came by way of the surface is upside down.
            return faintest * (random.nextBoolean() ? height : -height);
        };
    }

    private double faintest(int sampleRateHz) {
        return Math.sqrt(FAINTEST_S * sampleRateHz * Math.pow(10, levelDb / 10));
    }
}
