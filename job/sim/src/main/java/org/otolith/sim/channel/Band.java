package org.otolith.sim.channel;

import java.util.Arrays;
import org.otolith.modem.check.Require;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.waveform.Profile;

/** The FFT bins that a packet occupies, in a transform that is long enough for the packet and its echoes. */
public record Band(int fftSize, double binHz, int firstBin, int bins) {
    /** No echo comes later than this. */
    static final double MAX_DELAY_S = 0.055;

    /** Room before the first arrival, for the ringing of a delay that falls between samples. */
    static final double LEAD_S = 0.004;

    /** A longer transform would take gigabytes. It holds the longest legal packet at 384 kHz. */
    private static final int MAX_SAMPLES = 1 << 24;

    /** Takes the fastest sender's apparent speed, since its shift may be large beside a narrow band. */
    public static Band of(Profile profile, int sampleRateHz, double maxSpeedMps) {
        double pulseS = 2.0 * profile.pulse().halfSpanSymbols() / profile.symbolRateHz();
        double stretch = Math.max(1.01, 1 / (1 - maxSpeedMps / Profile.SOUND_SPEED_MPS));
        double samples = (stretch * profile.packetSeconds() + pulseS + MAX_DELAY_S + 2 * LEAD_S) * sampleRateHz;
        Require.that(
                samples <= MAX_SAMPLES,
                "A packet takes %d samples at %d Hz, and the simulator holds %d; shorten it or lower the sample rate."
                        .formatted((long) samples, sampleRateHz, MAX_SAMPLES));
        int size = Fft.sizeFor((int) samples);
        double binHz = (double) sampleRateHz / size;
        double widthHz = (1 + profile.pulse().rollOff()) * profile.symbolRateHz();
        double halfWidthHz = Math.max(0.65 * widthHz, 0.5 * widthHz + profile.dopplerHz(maxSpeedMps));
        int first = (int) ((profile.carrierHz() - halfWidthHz) / binHz);
        return new Band(size, binHz, first, Math.min(size / 2 - first, (int) (2 * halfWidthHz / binHz)));
    }

    /** Adds a path to a frequency response. */
    void addPath(ComplexArray response, double gain, double phase, double delayS) {
        double step = -2 * Math.PI * binHz * delayS;
        ComplexArray path = new ComplexArray(bins);
        Arrays.fill(path.re, (float) (gain * Math.cos(phase)));
        Arrays.fill(path.im, (float) (gain * Math.sin(phase)));
        path.rotate(step, -firstBin);
        response.add(path, 0, 1);
    }
}
