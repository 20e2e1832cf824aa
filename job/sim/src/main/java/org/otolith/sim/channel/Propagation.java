package org.otolith.sim.channel;

import java.util.List;
import java.util.random.RandomGenerator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.dsp.JTransformsFft;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

/** Sends packets through links that change while a packet lasts. */
public final class Propagation {
    /** A slow link is frozen several times over a packet, and faded from each to the next. */
    private static final int MIN_SNAPSHOTS = 4;

    /** A long packet gets more of them, up to a number that bounds its cost. */
    private static final double SNAPSHOTS_PER_S = 15;

    private static final int MAX_SNAPSHOTS = 16;

    private final Transmitter transmitter;
    private final MultipathSum echoSum;
    private final Band band;
    private final Fft fft;
    private final int sampleRateHz;
    private final int snapshots;
    private final double snapshotStepS;

    public Propagation(Profile profile, int sampleRateHz, Band band) {
        this.sampleRateHz = sampleRateHz;
        this.band = band;
        transmitter = new Transmitter(profile, sampleRateHz);
        echoSum = new MultipathSum(profile, sampleRateHz);
        fft = new JTransformsFft(band.fftSize());
        snapshots = Math.max(MIN_SNAPSHOTS, Math.min(MAX_SNAPSHOTS, (int) (SNAPSHOTS_PER_S * profile.packetSeconds())));
        snapshotStepS = 1.2 * profile.packetSeconds() / (snapshots - 1);
    }

    /** The index of the first sample that {@link #render} gives. */
    public long firstSample(Arrival arrival) {
        return Math.round((arrival.offsetS() - Band.LEAD_S) * sampleRateHz) - transmitter.leadSamples();
    }

    /** The packet at the hydrophone by way of these paths, which take their phases from {@code phases}. */
    float[] render(Arrival arrival, Node node, List<ChannelPath> paths, RandomGenerator phases) {
        return echoSum.render(
                arrival, node, paths, arrival.offsetS() - (double) firstSample(arrival) / sampleRateHz, phases);
    }

    /** The packet at the hydrophone by way of a slow link. */
    float[] render(Arrival arrival, Node node, FrequencyResponse link) {
        ComplexArray sent = node.distorts()
                ? echoSum.analytic(arrival, node, transmitter.leadSamples())
                : transmitter.analytic(arrival.user(), arrival.payload(), node.apparentSpeedMps(arrival.speedMps()));
        ComplexArray whole = sent.slice(0, band.fftSize());
        fft.forward(whole);
        ComplexArray spectrum = new ComplexArray(band.bins());
        double delayS = arrival.offsetS() - (double) (firstSample(arrival) + transmitter.leadSamples()) / sampleRateHz;
        band.addPath(spectrum, 1, 0, delayS);
        spectrum.setProduct(spectrum, whole.slice(band.firstBin(), band.bins()));

        ComplexArray heard = new ComplexArray(band.fftSize());
        double snapshotsPerSample = 1 / (snapshotStepS * sampleRateHz);
        for (int snapshot = 0; snapshot < snapshots; snapshot++) {
            ComplexArray response = link.at(arrival.offsetS() + snapshot * snapshotStepS);
            response.setProduct(response, spectrum);
            whole.clear();
            whole.place(response, band.firstBin());
            fft.inverse(whole);
            for (int i = 0; i < heard.length(); i++) {
                double distance = Math.abs(Math.min(i * snapshotsPerSample, snapshots - 1) - snapshot);
                heard.re[i] += distance < 1 ? (float) (1 - distance) * whole.re[i] : 0;
            }
        }
        return heard.re;
    }
}
