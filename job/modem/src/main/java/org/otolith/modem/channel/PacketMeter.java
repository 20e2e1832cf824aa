package org.otolith.modem.channel;

import org.otolith.modem.baseband.DopplerCorrector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/** Turns a fitted channel into a packet's measurements. */
public final class PacketMeter {
    /** Echoes 20 dB under the strongest path are left out of the delay spread: at low SNR they are mostly noise. */
    private static final double SPREAD_FLOOR = 0.01;

    /** The arrival is found on a grid this fine. Finer costs time, and lies under the noise. */
    private static final int STEPS_PER_SYMBOL = 64;

    private static final int STEPS_PER_SAMPLE = STEPS_PER_SYMBOL / Geometry.SAMPLES_PER_SYMBOL;

    /**
     * The strongest path is looked for within this share of the spread from where the detector found it. A fit that a
     * tone has spoilt may peak at its window's edge.
     */
    private static final double PEAK_REACH_SHARE = 0.8;

    /** 80 dB, which keeps the SNR finite with no noise. */
    static final double MAX_SNR = 1e8;

    private final Profile profile;
    private final Geometry geometry;
    private final DopplerCorrector doppler;
    private final FirstPathFinder firstPaths;

    public PacketMeter(Profile profile) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        doppler = new DopplerCorrector(profile);
        firstPaths = new FirstPathFinder(profile);
    }

    /**
     * Measures one packet. Its SNR is that of the fit, until {@link SnrMeter} corrects it.
     *
     * @param taps the response to one symbol at the baseband rate; a path at the candidate's sample lies at the lead
     * @param unshrunk the same with no prior applied, which may have removed a weak first path
     * @param noisePower the mean power left in the packet's samples once it is taken out
     */
    public Measurements measure(
            Candidate candidate, double dopplerHz, ComplexArray taps, ComplexArray unshrunk, double noisePower) {
        int reach = (int) (PEAK_REACH_SHARE * geometry.leadSamples());
        int nearest = geometry.leadSamples() - reach;
        int strongest = nearest + taps.slice(nearest, 2 * reach).strongest();
        double position = refinePeak(taps, strongest);
        double arrival = geometry.spanStart(candidate.sample()) + doppler.receivedPosition(position, dopplerHz);
        double meanSquare = taps.meanPower(0, taps.length())
                * taps.length()
                / 2
                / profile.pulse().matchedEnergy();
        // A symbol has a power of 2, and the matched filter makes Es/N0 the ratio of powers at its peak.
        float fitSnrDb = (float) (10 * Math.log10(Math.min(MAX_SNR, 2 * meanSquare / noisePower)));
        return new Measurements(
                arrival / profile.basebandRateHz(),
                fitSnrDb,
                (float) (10 * Math.log10(meanSquare)),
                (float) profile.speedMps(dopplerHz),
                (float) (spreadSamples(taps, strongest) / profile.basebandRateHz()),
                fitSnrDb,
                firstPaths.find(unshrunk, noisePower / (2 * geometry.symbols()), position));
    }

    private static double refinePeak(ComplexArray taps, int strongest) {
        ComplexArray fine = new ComplexArray(2 * STEPS_PER_SAMPLE + 1);
        Resampler.resample(taps, strongest - 1, 1.0 / STEPS_PER_SAMPLE, fine);
        return strongest - 1 + (double) fine.strongest() / STEPS_PER_SAMPLE;
    }

    private static double spreadSamples(ComplexArray taps, int strongest) {
        double total = 0;
        double first = 0;
        double second = 0;
        for (int i = 0; i < taps.length(); i++) {
            double power = taps.power(i) >= SPREAD_FLOOR * taps.power(strongest) ? taps.power(i) : 0;
            total += power;
            first += power * (i - strongest);
            second += power * (i - strongest) * (i - strongest);
        }
        return Math.sqrt(Math.max(0, second / total - first * first / (total * total)));
    }
}
