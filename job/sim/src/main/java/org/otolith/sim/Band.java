package org.otolith.sim;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.waveform.Profile;

/**
 * The bins of a transform that a packet occupies.
 *
 * @param fftSize long enough for a packet and its echoes
 * @param binHz the bins' spacing
 * @param firstBin the lowest that is used
 * @param bins how many are used
 */
record Band(int fftSize, double binHz, int firstBin, int bins) {
    /** No echo comes later than this. */
    static final double MAX_DELAY_S = 0.055;

    /** Room before the first arrival, for the ringing of a delay that falls between samples. */
    static final double LEAD_S = 0.004;

    static Band of(Profile profile, int sampleRateHz) {
        double pulseS = 2.0 * profile.pulse().halfSpanSymbols() / profile.symbolRateHz();
        int size = Fft.sizeFor(
                (int) ((1.01 * profile.packetSeconds() + pulseS + MAX_DELAY_S + 2 * LEAD_S) * sampleRateHz));
        double binHz = (double) sampleRateHz / size;
        double halfWidthHz = 0.65 * (1 + profile.pulse().rollOff()) * profile.symbolRateHz();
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
