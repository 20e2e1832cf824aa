package org.otolith.modem.loss;

import java.util.BitSet;
import java.util.Comparator;
import java.util.Optional;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * Searches one burst for all users, at Doppler shifts far beyond those of a moving sender. The shifts are divided into
 * ranges. For each range the samples are resampled to its middle, and the usual detector searches them. Not
 * thread-safe.
 */
public final class WideSearch {
    /** The error of an RC oscillator, at worst. */
    public static final double MAX_CLOCK_PPM = 30_000;

    /** A range reaches at most this many cycles over the packet each way, so it costs the same in any profile. */
    private static final double REACH_CYCLES = 21.4;

    private final Profile profile;
    private final Geometry geometry;
    private final DopplerCorrector doppler;
    private final PilotProbe probe;
    private final WeightedDetector detector;
    private final double reachHz;

    public WideSearch(ReceiverSettings settings, Kernels kernels) {
        profile = settings.profile();
        geometry = Geometry.of(profile);
        doppler = new DopplerCorrector(profile);
        probe = new PilotProbe(profile, kernels);
        reachHz = Math.min(
                REACH_CYCLES / profile.packetSeconds(), profile.dopplerHz(ReceiverSettings.MAX_SPEED_LIMIT_MPS));
        double speedMps = Math.min(ReceiverSettings.MAX_SPEED_LIMIT_MPS, profile.speedMps(reachHz));
        detector = new WeightedDetector(
                settings.withUsers(ReceiverSettings.ALL_USERS).withMaxSpeedMps(speedMps), kernels);
    }

    /** How many ranges cover {@link #MAX_CLOCK_PPM}. Range 0 is around no shift, and later ones lie further out. */
    public int ranges() {
        return 1 + 2 * (int) Math.ceil((MAX_CLOCK_PPM / 1e6 * profile.carrierHz() - reachHz) / spacingHz());
    }

    /** Neighbouring ranges overlap, so that no shift falls between their last Doppler bins. */
    private double spacingHz() {
        return 1.9 * reachHz;
    }

    /** The strongest pilot in one range of shifts, of a burst that starts near a sample. */
    public Optional<Candidate> search(Baseband baseband, BurstDetector.Burst burst, int range) {
        double middleHz = spacingHz() * (range % 2 == 0 ? -range / 2 : (range + 1) / 2);
        long start = geometry.spanStart(burst.sample());
        ComplexArray still = new ComplexArray(2 * geometry.spanSamples());
        doppler.remove(baseband.slice(start, still.length()), middleHz, still);
        float scale = still.normalizingScale();
        still.scale(scale);
        return detector
                .detectFrom(
                        new Baseband(start, still),
                        start + geometry.leadSamples() / 2,
                        burst.powerBefore() * scale * scale,
                        new BitSet())
                .stream()
                .max(Comparator.comparingDouble(Candidate::strength))
                .map(hit -> new Candidate(
                        hit.user(),
                        hit.sample(),
                        (float) (middleHz + hit.dopplerHz() * (1 + middleHz / profile.carrierHz())),
                        hit.strength()))
                .flatMap(hit -> probe.confirm(baseband, hit));
    }
}
