package org.otolith.sim;

import java.util.List;
import java.util.Locale;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Level;

/**
 * The gain of a simulated recorder. It is lowered, as a user would lower it, until the loudest sound fits.
 *
 * @param unitRms the RMS of the noise at 0 dB, with full scale at 1
 * @param noiseRms the RMS of the scene's own noise
 * @param lowered whether the gain had to come down
 */
record RecorderGain(double unitRms, double noiseRms, boolean lowered) {
    private static final double STEP = 1.0 / 32768;

    /** 400 steps of a 16-bit converter, which leaves room for loud collisions. */
    private static final double USUAL_RMS = 400 * STEP;

    /** Fading and collisions seldom take a peak this far over the loudest packet's mean RMS. */
    private static final double CREST = 12;

    /** Rounding adds 0.1 dB to noise of this RMS, and ever more below it. */
    private static final double LEAST_RMS = 2 * STEP;

    /** Over this, the rounding of floats would be louder than the noise. */
    private static final double MAX_SNR_DB = 120;

    static RecorderGain of(Scenario scenario, List<Arrival> truth, Profile profile, int sampleRateHz) {
        double snrDb = truth.stream().mapToDouble(Arrival::snrDb).max().orElse(Double.NEGATIVE_INFINITY);
        Require.that(
                snrDb <= MAX_SNR_DB,
                String.format(
                        Locale.ROOT,
                        "The loudest link has an SNR of %.0f dB, and samples hold %.0f; lower source-level-db.",
                        snrDb,
                        MAX_SNR_DB));
        // The limits of snr-db suit the usual gain with the default waveform, so there a seed keeps its samples.
        boolean suited = scenario.level() instanceof Level.Snr && profile.equals(Profile.DEFAULT);
        double packets = suited ? 0 : CREST * rmsOverNoise(snrDb, profile, sampleRateHz);
        double noise = Math.pow(10, scenario.noise().levelDb() / 20);
        double peak = noise * (packets + scenario.noise().peak(profile, sampleRateHz));
        double unitRms = Math.min(USUAL_RMS, 1 / peak);
        return new RecorderGain(unitRms, unitRms * noise, unitRms < USUAL_RMS);
    }

    /** The RMS, against the noise's σ, at which Es = RMS² / F_d lies {@code snrDb} above N0 = 2σ² / f_s. */
    static double rmsOverNoise(double snrDb, Profile profile, int sampleRateHz) {
        return Math.sqrt(2 * Math.pow(10, snrDb / 10) * profile.symbolRateHz() / sampleRateHz);
    }

    RecorderGain keepingNoiseIn16Bits() {
        return noiseRms >= LEAST_RMS ? this : new RecorderGain(unitRms * LEAST_RMS / noiseRms, LEAST_RMS, lowered);
    }

    void require16Bits() {
        Require.that(
                !lowered || noiseRms >= LEAST_RMS,
                String.format(
                        Locale.ROOT,
                        "16-bit samples cannot hold both the noise and the loudest sound, by %.0f dB; lower "
                                + "source-level-db or the loudest noise by as much, or use evaluate, which has floats.",
                        Math.ceil(20 * Math.log10(LEAST_RMS / noiseRms))));
    }
}
