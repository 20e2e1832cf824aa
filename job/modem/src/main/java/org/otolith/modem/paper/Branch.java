package org.otolith.modem.paper;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.UserCode;

/** Branch processing: the even or the odd samples of a span, through channel estimation and equalisation. */
final class Branch {
    private final int phase;
    private final Profile profile;
    private final Geometry geometry;
    private final Fft fft;
    private final SparseChannelEstimator estimator;
    private final Equalizer equalizer;
    private final FineDopplerEstimator fineDoppler;

    /** Takes 0 for the even samples and 1 for the odd. */
    Branch(int phase, ReceiverSettings settings, Kernels kernels) {
        this.phase = phase;
        profile = settings.profile();
        geometry = Geometry.of(profile);
        fft = kernels.fft(geometry.fftSize());
        estimator = new SparseChannelEstimator(geometry, kernels);
        equalizer = Equalizer.of(settings.equalizer());
        fineDoppler = new FineDopplerEstimator(profile.packetSeconds());
    }

    /** Z_b. */
    ComplexArray spectrum(ComplexArray span) {
        ComplexArray spectrum = new ComplexArray(geometry.fftSize());
        spectrum.setDecimated(span, phase);
        fft.forward(spectrum);
        return spectrum;
    }

    Equalized equalize(
            ComplexArray span, UserCode user, ComplexArray sent, SparseChannelEstimator.Reference reference) {
        ComplexArray received = spectrum(span);
        ComplexArray channel = estimator.estimate(received, reference);
        fft.forward(channel);
        ComplexArray equalized = equalizer.equalize(received, channel, reference.spectrum());
        fft.inverse(equalized);
        ComplexArray symbols = equalized.slice(geometry.leadSymbols(), geometry.symbols());
        double hz = fineDoppler.estimateHz(symbols, sent);
        symbols.rotate(-2 * Math.PI * hz / profile.symbolRateHz(), geometry.symbols() / 2.0);
        return Equalized.measure(symbols, hz, user);
    }

    /** Writes this branch's samples of the channel's taps, and of its output for the reference. */
    void regenerate(
            ComplexArray span, SparseChannelEstimator.Reference reference, ComplexArray taps, ComplexArray signal) {
        ComplexArray channel = estimator.estimate(spectrum(span), reference);
        taps.interleave(channel, phase);
        fft.forward(channel);
        channel.setProduct(channel, reference.spectrum());
        fft.inverse(channel);
        signal.interleave(channel, phase);
    }
}
