package org.otolith.modem.receive;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.waveform.Profile;

/** Turns a fitted channel into a packet's measurements. */
public final class PacketMeter {
    /** Echoes 20 dB under the strongest path are left out of the delay spread: at low SNR they are mostly noise. */
    private static final double SPREAD_FLOOR = 0.01;

    private static final int STEPS_PER_SAMPLE = 32;
    private static final double MAX_SNR = 1e8;

    private final Profile profile;
    private final Geometry geometry;
    private final DopplerCorrector doppler;

    public PacketMeter(Profile profile) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        doppler = new DopplerCorrector(profile);
    }

    /**
     * Measures one packet.
     *
     * @param taps the response to one symbol at the baseband rate; a path at the candidate's sample lies at the lead
     * @param noisePower the mean power left in the packet's samples once it is taken out
     */
    public Measurements measure(Candidate candidate, double dopplerHz, ComplexArray taps, double noisePower) {
        // The detector found a strong path at the lead. A fit that a tone has spoilt may peak at its window's edge.
        int reach = 4 * geometry.leadSamples() / 5;
        int nearest = geometry.leadSamples() - reach;
        int strongest = nearest + taps.slice(nearest, 2 * reach).strongest();
        double position = refinePeak(taps, strongest);
        double arrival = geometry.spanStart(candidate.sample()) + doppler.receivedPosition(position, dopplerHz);
        double meanSquare = taps.meanPower(0, taps.length())
                * taps.length()
                / 2
                / profile.pulse().matchedEnergy();
        // A symbol has a power of 2, and the matched filter makes Es/N0 the ratio of powers at its peak.
        double snr = Math.min(MAX_SNR, 2 * meanSquare / noisePower);
        return new Measurements(
                arrival / profile.basebandRateHz(),
                (float) (10 * Math.log10(snr)),
                (float) (10 * Math.log10(meanSquare)),
                (float) profile.speedMps(dopplerHz),
                (float) (spreadSamples(taps, strongest) / profile.basebandRateHz()));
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
