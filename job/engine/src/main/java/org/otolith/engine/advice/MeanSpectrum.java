package org.otolith.engine.advice;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.otolith.modem.waveform.Profile;

/**
 * The mean spectrum of a hydrophone's recent excerpts, and the <i>edge</i> that resampling leaves in it: a steep fall
 * at half the original sample rate. Sea noise also falls with frequency, but by about the same in each octave. So an
 * edge is a fall over one octave that is much greater than the change over the octave before.
 *
 * <p>The mean is taken in dB, and a range's level is the median of its bins. So clicks and tones hardly change it.
 */
final class MeanSpectrum {
    /** The mean follows about this many excerpts. More is steadier, and notices a change later. */
    private static final int MEMORY_EXCERPTS = 16;

    /** An edge that falls this much more than the octave before is certain after a few excerpts. */
    private static final double STEEP_DB = 20;

    private static final int STEEP_EXCERPTS = 3;

    /** Rounding to 16 bits hides most of a quiet source's edge. This much is then enough, once the mean is steady. */
    private static final double SHALLOW_DB = 5;

    /** A shallow edge must fall within this ratio of frequencies. More takes a hydrophone's resonance for an edge. */
    private static final double SHALLOW_WIDTH_RATIO = 1.12;

    /** The level of 16-bit rounding: a variance of 2⁻³⁰ / 12, less 2.5 dB because the mean is taken in dB. */
    private static final double ROUNDING_DB = -103.6;

    /** Triangular dither makes that variance three times as large. */
    private static final double DITHER_DB = ROUNDING_DB + 4.8;

    /** Two levels within this of each other count as equal. */
    private static final double LEVEL_DB = 1.5;

    /** Edges are looked for from here, for a source of 16 kHz. Lower, the noise of ships has steep edges too. */
    private static final double LOWEST_EDGE_HZ = 7_000;

    /** They are looked for up to this share of the symbol rate above the carrier. The band ends at 0.5. */
    private static final double HIGHEST_EDGE_SHARE = 0.4;

    /** A shallow edge needs more bins to be certain. */
    private static final double LOWEST_SHALLOW_EDGE_HZ = 14_000;

    /** The ratio between the frequencies that are tried. */
    private static final double STEEP_STEP = 1.1;

    private static final double SHALLOW_STEP = 1.05;

    /** A resampler's filter may pass sound up to this many times its edge. */
    private static final double STOP_RATIO = 1.35;

    /** A level is measured from a frequency up to this many times that. */
    private static final double RANGE_RATIO = 1.2;

    /** A band that has this many times the level of both its sides holds a packet. Less takes noise for one. */
    private static final double PACKET_RATIO = 10;

    private static final float MIN_POWER = 1e-30f;

    final int sampleRateHz;
    private final Profile profile;
    private final double binHz;
    private final float[] levelsDb;
    private long excerpts;

    /** How many excerpts ago the band last held a packet. */
    private long sincePacket = MEMORY_EXCERPTS;

    MeanSpectrum(Profile profile, int sampleRateHz, int excerptSamples) {
        this.profile = profile;
        this.sampleRateHz = sampleRateHz;
        binHz = (double) sampleRateHz / excerptSamples;
        levelsDb = new float[excerptSamples / 2];
    }

    /** An excerpt with a packet is left out of the mean. It shows that the band is not empty. */
    void add(float[] power) {
        double carrierHz = profile.carrierHz();
        double rateHz = profile.symbolRateHz();
        double sides = Math.max(
                median(power, carrierHz - rateHz, carrierHz - 0.7 * rateHz),
                median(power, carrierHz + 0.7 * rateHz, carrierHz + rateHz));
        if (median(power, carrierHz - rateHz / 2, carrierHz + rateHz / 2) > PACKET_RATIO * sides) {
            sincePacket = 0;
            return;
        }
        sincePacket++;
        float share = 1f / Math.min(++excerpts, MEMORY_EXCERPTS);
        for (int k = 0; k < power.length; k++) {
            levelsDb[k] += share * (10 * (float) Math.log10(power[k] + MIN_POWER) - levelsDb[k]);
        }
    }

    /** The frequency at which the sound ends, if that is below the top of the band. */
    OptionalDouble edgeHz() {
        double highestHz = profile.carrierHz() + HIGHEST_EDGE_SHARE * profile.symbolRateHz();
        OptionalDouble edge = excerpts < STEEP_EXCERPTS ? OptionalDouble.empty() : steepEdgeHz(highestHz);
        if (edge.isEmpty() && excerpts >= MEMORY_EXCERPTS) {
            edge = shallowEdgeHz(highestHz);
        }
        // An edge inside the band lets a part of each packet through. An edge below the band lets none through.
        boolean belowBand = edge.orElse(0) < profile.carrierHz() - profile.symbolRateHz() / 2.0;
        return belowBand && sincePacket < MEMORY_EXCERPTS ? OptionalDouble.empty() : edge;
    }

    private OptionalDouble steepEdgeHz(double highestHz) {
        double bandDb = levelDb(profile.carrierHz(), profile.carrierHz() + profile.symbolRateHz() / 2.0);
        double greatestDb = STEEP_DB;
        double edgeHz = Double.POSITIVE_INFINITY;
        for (double hz = highestHz; hz >= LOWEST_EDGE_HZ; hz /= STEEP_STEP) {
            double stopHz = Math.min(STOP_RATIO * hz, sampleRateHz / 2.0 / Math.sqrt(RANGE_RATIO));
            double passHz = STOP_RATIO * hz / 2;
            double stopDb = stopHz < profile.carrierHz() ? Math.max(levelDb(stopHz), bandDb) : levelDb(stopHz);
            double passDb = levelDb(passHz);
            double fallDb = passDb - stopDb;
            fallDb -= fallDb > greatestDb ? Math.abs(levelDb(passHz / 2) - passDb) : 0;
            if (fallDb > greatestDb) {
                greatestDb = fallDb;
                edgeHz = lastAbove(passDb - STEEP_DB / 2, passHz);
            }
        }
        return edgeHz <= highestHz ? OptionalDouble.of(edgeHz) : OptionalDouble.empty();
    }

    /** A sharp step down to the level of 16-bit rounding, which then stays level. */
    private OptionalDouble shallowEdgeHz(double highestHz) {
        if (!isRounding(levelDb(highestHz))) {
            return OptionalDouble.empty();
        }
        for (double hz = highestHz; hz >= LOWEST_SHALLOW_EDGE_HZ; hz /= SHALLOW_STEP) {
            double passHz = hz / RANGE_RATIO / SHALLOW_WIDTH_RATIO;
            double passDb = levelDb(passHz);
            double stopDb = levelDb(hz);
            double slopeDb = Math.max(0, levelDb(passHz / RANGE_RATIO / SHALLOW_WIDTH_RATIO) - passDb);
            if (isRounding(stopDb)
                    && passDb - stopDb - slopeDb >= SHALLOW_DB
                    && stopDb - levelDb(STOP_RATIO * hz) < LEVEL_DB) {
                return OptionalDouble.of(Math.min(hz, lastAbove((passDb + stopDb) / 2, passHz)));
            }
        }
        return OptionalDouble.empty();
    }

    private static boolean isRounding(double levelDb) {
        return levelDb > ROUNDING_DB - LEVEL_DB && levelDb < DITHER_DB + LEVEL_DB;
    }

    /** The last frequency from {@code fromHz} on, before the level falls under a limit. */
    private double lastAbove(double limitDb, double fromHz) {
        double hz = fromHz;
        while (hz < sampleRateHz / 2.0 && levelDb(0.98 * hz, 1.06 * hz) >= limitDb) {
            hz *= 1.02;
        }
        return hz;
    }

    private double levelDb(double fromHz) {
        return levelDb(fromHz, RANGE_RATIO * fromHz);
    }

    private double levelDb(double fromHz, double toHz) {
        return median(levelsDb, fromHz, toHz);
    }

    private double median(float[] bins, double fromHz, double toHz) {
        int from = (int) Math.max(0, Math.min(bins.length - 1, fromHz / binHz));
        int to = (int) Math.max(from + 1, Math.min(bins.length, toHz / binHz + 1));
        float[] sorted = Arrays.copyOfRange(bins, from, to);
        Arrays.sort(sorted);
        return sorted[sorted.length / 2];
    }
}
