package org.otolith.modem.waveform;

import java.io.Serializable;
import org.otolith.modem.check.Require;

/**
 * The pulse g(t), with t in symbols, scaled to unit energy over one symbol.
 *
 * @param rollOff the excess bandwidth, α
 * @param halfSpanSymbols where the pulse is cut off on each side
 */
public record RootRaisedCosine(double rollOff, int halfSpanSymbols) implements Serializable {
    public static final RootRaisedCosine DEFAULT = new RootRaisedCosine(0.2, 5);

    /** A longer taper stops noise closer to the band, and makes the filter longer. */
    private static final double TAPER_SYMBOLS = 1.25;

    public RootRaisedCosine {
        // Above 0.5 the baseband leaves the resampler too little room.
        Require.inRange("The roll-off", rollOff, 0.05, 0.5);
        Require.inRange("The pulse's half span", halfSpanSymbols, 2, 16);
    }

    public double at(double symbols) {
        if (Math.abs(symbols) > halfSpanSymbols + 1e-9) {
            return 0;
        }
        return uncutAt(symbols);
    }

    /**
     * The pulse with soft ends, for a receiver's filter. Sharp ends would let through a DC offset or a ship's rumble at
     * about −70 dB.
     */
    public double taperedAt(double symbols) {
        double u = Math.max(0, Math.min(1, (taperedHalfSpanSymbols() - Math.abs(symbols)) / TAPER_SYMBOLS));
        // The integral of sin⁴, from 0 to 1.
        double step = u - Math.sin(2 * Math.PI * u) * 2 / (3 * Math.PI) + Math.sin(4 * Math.PI * u) / (12 * Math.PI);
        return step * uncutAt(symbols);
    }

    public double taperedHalfSpanSymbols() {
        return halfSpanSymbols + TAPER_SYMBOLS / 2;
    }

    private double uncutAt(double symbols) {
        double t = offPoles(symbols, 4 * rollOff);
        double x = 4 * rollOff * t;
        return (Math.sin(Math.PI * t * (1 - rollOff)) + x * Math.cos(Math.PI * t * (1 + rollOff)))
                / (Math.PI * t * (1 - x * x));
    }

    /** The pulse after its matched filter: a raised cosine with a peak of 1. */
    public double matchedAt(double symbols) {
        double t = offPoles(symbols, 2 * rollOff);
        double x = 2 * rollOff * t;
        return Math.sin(Math.PI * t) / (Math.PI * t) * Math.cos(Math.PI * rollOff * t) / (1 - x * x);
    }

    /** The matched pulse's energy, in symbols. */
    public double matchedEnergy() {
        return 1 - rollOff / 4;
    }

    /** Both formulas are 0/0 at t = 0 and at |slope · t| = 1, and smooth there. */
    private static double offPoles(double t, double slope) {
        return Math.abs(t) < 1e-7 || Math.abs(Math.abs(slope * t) - 1) < 1e-7 ? t + 2e-6 : t;
    }
}
