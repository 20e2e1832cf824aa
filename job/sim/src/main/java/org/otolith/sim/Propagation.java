package org.otolith.sim;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

/** Sends packets through links that change while a packet lasts. */
final class Propagation {
    /** The link is frozen this many times over a packet, and faded from each to the next. */
    private static final int SNAPSHOTS = 4;

    private final Transmitter transmitter;
    private final Band band;
    private final Fft fft;
    private final int sampleRateHz;
    private final double snapshotStepS;

    Propagation(Profile profile, int sampleRateHz) {
        this.sampleRateHz = sampleRateHz;
        transmitter = new Transmitter(profile, sampleRateHz);
        band = Band.of(profile, sampleRateHz);
        fft = new JTransformsFft(band.fftSize());
        snapshotStepS = 1.2 * profile.packetSeconds() / (SNAPSHOTS - 1);
    }

    /** The index of the first sample that {@link #render} gives. */
    long firstSample(Arrival arrival) {
        return Math.round((arrival.offsetS() - Band.LEAD_S) * sampleRateHz) - transmitter.leadSamples();
    }

    /** The packet at the hydrophone in the real part, with an RMS of 1 on average. */
    ComplexArray render(Arrival arrival, Link link) {
        ComplexArray whole = transmitter
                .analytic(arrival.user(), arrival.payload(), arrival.speedMps())
                .slice(0, band.fftSize());
        fft.forward(whole);
        ComplexArray spectrum = new ComplexArray(band.bins());
        double delayS = arrival.offsetS() - (double) (firstSample(arrival) + transmitter.leadSamples()) / sampleRateHz;
        band.addPath(spectrum, 1, 0, delayS);
        spectrum.setProduct(spectrum, whole.slice(band.firstBin(), band.bins()));

        ComplexArray heard = new ComplexArray(band.fftSize());
        double snapshotsPerSample = 1 / (snapshotStepS * sampleRateHz);
        for (int snapshot = 0; snapshot < SNAPSHOTS; snapshot++) {
            ComplexArray response = link.response(arrival.offsetS() + snapshot * snapshotStepS);
            response.setProduct(response, spectrum);
            whole.clear();
            whole.place(response, band.firstBin());
            fft.inverse(whole);
            for (int i = 0; i < heard.length(); i++) {
                double distance = Math.abs(Math.min(i * snapshotsPerSample, SNAPSHOTS - 1) - snapshot);
                heard.re[i] += distance < 1 ? (float) (1 - distance) * whole.re[i] : 0;
            }
        }
        return heard;
    }
}
