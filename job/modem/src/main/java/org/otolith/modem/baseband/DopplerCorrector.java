package org.otolith.modem.baseband;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Takes a Doppler effect out of a packet's span, or puts it in, by resampling and a frequency shift. Both pivot on the
 * packet's middle, so a better estimate leaves the channel's delay and phase where they were.
 */
public final class DopplerCorrector {
    private final Profile profile;
    private final int pivot;

    public DopplerCorrector(Profile profile) {
        this.profile = profile;
        pivot = Geometry.of(profile).leadSamples() + profile.symbols();
    }

    public void remove(ComplexArray span, double dopplerHz, ComplexArray out) {
        double step = 1 / timeScale(dopplerHz);
        Resampler.resample(span, pivot * (1 - step), step, out);
        out.rotate(-radiansPerSample(dopplerHz) * step, pivot);
    }

    public void apply(ComplexArray span, double dopplerHz, ComplexArray out) {
        double step = timeScale(dopplerHz);
        Resampler.resample(span, pivot * (1 - step), step, out);
        out.rotate(radiansPerSample(dopplerHz), pivot);
    }

    /** Where a position of the corrected span lay as it was received. */
    public double receivedPosition(double position, double dopplerHz) {
        return pivot + (position - pivot) / timeScale(dopplerHz);
    }

    /** The paper's a₁. */
    private double timeScale(double dopplerHz) {
        return 1 + dopplerHz / profile.carrierHz();
    }

    private double radiansPerSample(double dopplerHz) {
        return 2 * Math.PI * dopplerHz / profile.basebandRateHz();
    }
}
