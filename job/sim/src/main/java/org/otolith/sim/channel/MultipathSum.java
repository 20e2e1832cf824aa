package org.otolith.sim.channel;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Resampler;
import org.otolith.modem.waveform.Profile;

/**
 * Sums a packet over its paths, each with its own delay, Doppler shift and random phase. The sum is made at baseband,
 * where a path costs an eighth of what it would at 192 kHz, and is then moved to the carrier.
 */
final class MultipathSum {
    /** Delays lie on a grid this much finer than the samples, which is 1/32 of a symbol. */
    private static final int FRACTIONS = 8;

    private final Profile profile;
    private final int sampleRateHz;
    private final double basebandRateHz;

    /** The baseband sample at which symbol 0 peaks. */
    private final int lead;

    MultipathSum(Profile profile, int sampleRateHz) {
        this.profile = profile;
        this.sampleRateHz = sampleRateHz;
        basebandRateHz = (double) Node.SAMPLES_PER_SYMBOL * profile.symbolRateHz();
        lead = Node.SAMPLES_PER_SYMBOL * profile.pulse().halfSpanSymbols();
    }

    /** The real signal, in which symbol 0 of the direct path peaks {@code startS} after the first sample. */
    float[] render(Arrival arrival, Node node, List<ChannelPath> paths, double startS, RandomGenerator phases) {
        double timeScale = 1 + node.apparentSpeedMps(arrival.speedMps()) / Profile.SOUND_SPEED_MPS;
        ComplexArray sent = node.envelope(profile, arrival);
        List<ComplexArray> byFraction = IntStream.range(0, FRACTIONS)
                .mapToObj(fraction -> delayed(sent, timeScale, (double) fraction / FRACTIONS))
                .toList();
        double lastS = paths.stream().mapToDouble(ChannelPath::delayS).max().orElseThrow();
        ComplexArray sum = new ComplexArray(byFraction.get(0).length() + (int) (lastS * basebandRateHz) + 1);
        for (ChannelPath path : paths) {
            int steps = (int) Math.round(path.delayS() * basebandRateHz * FRACTIONS);
            add(sum, byFraction.get(steps % FRACTIONS), steps / FRACTIONS, path, phases.nextDouble(2 * Math.PI));
        }
        double step = basebandRateHz / sampleRateHz;
        double first = lead - startS * basebandRateHz;
        ComplexArray heard = new ComplexArray((int) ((sum.length() - first) / step));
        Resampler.resample(sum, first, step, heard);
        heard.rotate(2 * Math.PI * timeScale * profile.carrierHz() / sampleRateHz, 0);
        return heard.re;
    }

    /** The analytic signal of a packet before any path, in which symbol 0 peaks at sample {@code peak}. */
    ComplexArray analytic(Arrival arrival, Node node, int peak) {
        double timeScale = 1 + node.apparentSpeedMps(arrival.speedMps()) / Profile.SOUND_SPEED_MPS;
        ComplexArray sent = node.envelope(profile, arrival);
        double step = timeScale * basebandRateHz / sampleRateHz;
        ComplexArray signal = new ComplexArray(peak + (int) ((sent.length() - lead) / step));
        Resampler.resample(sent, lead - peak * step, step, signal);
        signal.rotate(2 * Math.PI * timeScale * profile.carrierHz() / sampleRateHz, peak);
        return signal;
    }

    /** Squeezed about symbol 0 by the sender's speed, and late by part of a sample. */
    private ComplexArray delayed(ComplexArray sent, double timeScale, double samples) {
        ComplexArray signal = new ComplexArray((int) (sent.length() / timeScale) + Resampler.HALF);
        Resampler.resample(sent, lead - (lead + samples) * timeScale, timeScale, signal);
        return signal;
    }

    private void add(ComplexArray sum, ComplexArray signal, int at, ChannelPath path, double phase) {
        double stepRe = Math.cos(2 * Math.PI * path.dopplerHz() / basebandRateHz);
        double stepIm = Math.sin(2 * Math.PI * path.dopplerHz() / basebandRateHz);
        double gainRe = Math.sqrt(path.power()) * Math.cos(phase);
        double gainIm = Math.sqrt(path.power()) * Math.sin(phase);
        for (int i = 0; i < signal.length(); i++) {
            float re = (float) gainRe;
            float im = (float) gainIm;
            sum.re[at + i] += re * signal.re[i] - im * signal.im[i];
            sum.im[at + i] += re * signal.im[i] + im * signal.re[i];
            double next = gainRe * stepRe - gainIm * stepIm;
            gainIm = gainRe * stepIm + gainIm * stepRe;
            gainRe = next;
        }
    }
}
