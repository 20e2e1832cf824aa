package org.otolith.modem.track;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.channel.SymbolClock;
import org.otolith.modem.channel.Taps;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Step 5, equations 8 and 9: the IC-Rake with soft symbols. It is a matched filter on the weighted residual, plus each
 * symbol's own estimate. The data is real, so only the even part of the channel's power spectrum disturbs it, and an
 * MMSE filter flattens that part as far as the data is still uncertain.
 *
 * <p>It assumes that a fading channel changes along a straight line between its snapshots, and that every symbol is
 * equally uncertain.
 */
public final class SoftEqualizer {
    /**
     * The residual is noise plus the error of the packet's own symbols. At least this share of it counts as noise. Less
     * equalises a strong packet's paths better, and amplifies the noise in its spectral nulls.
     */
    private static final float MIN_NOISE_SHARE = 0.1f;

    /**
     * The channel fits absorb part of the signal, so the residual is too small, and the decoder would only get its own
     * last estimate back. The residual is scaled up by this much for each degree of freedom a symbol.
     * Too little locks on wrong symbols; too much makes the loop swing.
     */
    private static final float ABSORPTION_GAIN = 2.4f;

    /** The most that it is scaled up by, which keeps a crowded span from swinging. */
    private static final float MAX_ABSORPTION_GAIN = 1.5f;

    /** Under a dominant packet the other fits have less room, so each degree of freedom counts this many times. */
    private static final float SHADOWED_FREEDOM = 1.3f;

    /** Of the noise, at most this share has the other packets' colour. More trusts an estimate's nulls further. */
    private static final float MAX_COLOURED_SHARE = 0.65f;

    /** The data's noise is at least this share of the real part's. Less lets the echoes' estimate make it too sure. */
    private static final float MIN_DATA_NOISE_SHARE = 0.3f;

    /** In nats. Higher lets one symbol outvote the code. */
    private static final float MAX_LLR = 30;

    /** No symbol's trust is under this share of the mean, which lies above the transforms' rounding errors. */
    private static final float MIN_TRUST_SHARE = 1e-4f;

    /**
     * A fading channel is frozen this many times over the packet. More follows it closer, at two filters' cost each.
     */
    private static final int SNAPSHOTS = 3;

    /** The outer snapshots' place, from the packet's middle (0) to its end (1). */
    private static final double OUTER_PLACE = 0.75;

    /**
     * The channel fit depends on the symbols that it was given, so its output repeats a part of them. The pilot shows
     * how much, and this share of that is taken off the data. More frees wrong symbols sooner, and weakens right ones.
     */
    private static final float FEEDBACK_SHARE = 0.5f;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final Fft symbolFft;
    private final SymbolClock clock;
    private final float[] pulse;
    private final ComplexArray weighted;
    private final ComplexArray response;
    private final ComplexArray work;
    private final ComplexArray trust;
    private final ComplexArray delayProfile;
    private final ComplexArray piece;

    /** u(n). */
    private final ComplexArray symbols;

    /** The noise of u(n) that the channel's own fading gives, against its mean. */
    private final float[] fading;

    private final float[] gain;
    private final float[] folded;
    private final float[] filter;
    private final float[] whiten;

    /** The filter's gain for a symbol, and by how much the echoes in the data exceed those in the real part. */
    private record Flattening(float bias, float extraEchoes) {}

    /** The mean of t(n), and the echoes' term of V. */
    private record Filtered(float meanTrust, float echoes) {}

    SoftEqualizer(Profile profile, Kernels kernels, float[] pulse) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        algebra = kernels.algebra();
        fft = kernels.fft(geometry.spanSamples());
        symbolFft = kernels.fft(geometry.fftSize());
        this.pulse = pulse;
        int span = geometry.spanSamples();
        clock = new SymbolClock(profile);
        weighted = new ComplexArray(span);
        response = new ComplexArray(span);
        work = new ComplexArray(span);
        trust = new ComplexArray(geometry.fftSize());
        delayProfile = new ComplexArray(geometry.fftSize());
        piece = new ComplexArray(geometry.symbols());
        symbols = new ComplexArray(geometry.symbols());
        fading = new float[geometry.symbols()];
        gain = new float[span];
        folded = new float[geometry.fftSize()];
        whiten = new float[span];
        filter = new float[span];
    }

    /** Fills {@code values} with what the span says of each data symbol, and changes nothing else. */
    void equalize(
            SoftSymbols believed, SignalEstimate estimate, TrackSpan span, Interference around, SoftValues values) {
        Filtered filtered = filter(believed, estimate, span, around);
        if (filtered == null) {
            Arrays.fill(values.llr, 0);
            values.snr = 0;
            return;
        }
        int count = geometry.symbols();
        float[] data = believed.mean.im;
        float feedback = FEEDBACK_SHARE * algebra.dot(symbols.re, believed.mean.re) / count / filtered.meanTrust;
        // With the pilot gone the real part is noise, and the echoes of the odd part where the data meets the even one.
        float realNoise = 0;
        for (int n = 0; n < count; n++) {
            float noise = symbols.re[n] - feedback * believed.mean.re[n] * trust.re[n];
            realNoise += noise * noise / (trust.re[n] * fading[n]);
        }
        realNoise /= count;
        float ownFreedom = estimate.channel.taps().freedom;
        float absorptionGain =
                absorptionGain((around.shadow == null ? 1 : SHADOWED_FREEDOM) * (ownFreedom + around.plainFreedom()));
        float variance = Math.max(realNoise + filtered.echoes, MIN_DATA_NOISE_SHARE * realNoise) + 1e-20f;
        float sum = 0;
        float snr = 0;
        for (int n = 0; n < count; n++) {
            float own = data[n] * trust.re[n];
            sum += symbols.im[n] + own;
            float value = 2 * ((symbols.im[n] - feedback * own) * absorptionGain + own) / (variance * fading[n]);
            values.llr[n] = Math.max(-MAX_LLR, Math.min(MAX_LLR, value));
            snr += trust.re[n] / fading[n];
        }
        values.absorptionGain = absorptionGain(ownFreedom + around.freedom);
        values.dataMean = sum / count / filtered.meanTrust;
        values.snr = snr / count / variance;
    }

    /** κ. */
    private float absorptionGain(float freedom) {
        return Math.min(MAX_ABSORPTION_GAIN, 1 + ABSORPTION_GAIN * freedom / geometry.symbols());
    }

    /** The equalised symbols, for a person to look at: each one's estimate, and what the residual adds to it. */
    ComplexArray constellation(SoftSymbols believed, SignalEstimate estimate, TrackSpan span, Interference around) {
        ComplexArray points = new ComplexArray(geometry.symbols());
        if (filter(believed, estimate, span, around) != null) {
            for (int n = 0; n < points.length(); n++) {
                float scale = 1 / trust.re[n];
                points.set(n, believed.mean.re[n] + scale * symbols.re[n], believed.mean.im[n] + scale * symbols.im[n]);
            }
        }
        return points;
    }

    /** Sets u(n), t(n) and the fading. Returns null for a channel with no paths. */
    private @Nullable Filtered filter(
            SoftSymbols believed, SignalEstimate estimate, TrackSpan span, Interference around) {
        Taps taps = estimate.channel.taps();
        meanPowerSpectrum(taps, gain);
        float meanGain = algebra.dot(gain, pulse) / gain.length;
        if (!(meanGain > 1e-20f)) {
            return null;
        }
        float symbolVariance = symbolVariance(believed);
        float meanTrust = weighSymbols(taps, span.trust);
        float noise = Math.max(1 / meanTrust - symbolVariance * meanGain, MIN_NOISE_SHARE / meanTrust);
        designWhitening(around.spectrum, noise);
        algebra.weigh(span.residual, span.weights, weighted);
        fft.forward(weighted);
        symbols.clear();
        Arrays.fill(fading, 0);
        int snapshots = taps.active == 1 ? 1 : SNAPSHOTS;
        double spacing = 2 * OUTER_PLACE / (SNAPSHOTS - 1);
        float echoes = 0;
        for (int snapshot = 0; snapshot < snapshots; snapshot++) {
            double place = (snapshot - (snapshots - 1) / 2.0) * spacing;
            taps.spectrumAt(place, algebra, response);
            Flattening flattening = designFilter(symbolVariance, estimate.dopplerHz, noise);
            algebra.correlate(weighted, response, work);
            algebra.weigh(work, filter, work);
            fft.inverse(work);
            if (snapshots == 1) {
                clock.sample(work, estimate.dopplerHz, symbols);
                symbols.scale(1 / flattening.bias);
                Arrays.fill(fading, 1);
                return new Filtered(meanTrust, symbolVariance * meanTrust * flattening.extraEchoes);
            }
            clock.sample(work, estimate.dopplerHz, piece);
            blend(place, spacing, 1 / flattening.bias, Math.max(1 / flattening.bias - symbolVariance, 1e-20f));
            echoes += flattening.extraEchoes / snapshots;
        }
        float sum = 0;
        for (float value : fading) {
            sum += value;
        }
        for (int n = 0; n < fading.length; n++) {
            fading[n] *= fading.length / sum;
        }
        return new Filtered(meanTrust, symbolVariance * meanTrust * echoes);
    }

    /** Adds a snapshot's symbols and their noise, fading from its place to its neighbours'. */
    private void blend(double place, double spacing, float scale, float noise) {
        float outer = (float) OUTER_PLACE;
        float slope = (float) (1 / spacing);
        float step = 2f / fading.length;
        for (int n = 0; n < fading.length; n++) {
            float at = Math.max(-outer, Math.min(outer, n * step - 1));
            float share = Math.max(0, 1 - slope * Math.abs(at - (float) place));
            symbols.re[n] += share * scale * piece.re[n];
            symbols.im[n] += share * scale * piece.im[n];
            fading[n] += share * noise;
        }
    }

    /** Sets C. */
    private void designWhitening(float[] interference, float noise) {
        float coloured = algebra.dot(interference, pulse) / gain.length;
        float share = MAX_COLOURED_SHARE * Math.min(1, noise / (coloured + 1e-20f));
        float white = noise - share * coloured;
        for (int k = 0; k < gain.length; k++) {
            whiten[k] = noise / (white + share * interference[k]);
        }
    }

    /** Equation 8: sets the filter that follows the matched one, from {@code response}. */
    private Flattening designFilter(float symbolVariance, double dopplerHz, float noise) {
        int size = geometry.fftSize();
        algebra.power(response, gain);
        for (int k = 0; k < gain.length; k++) {
            gain[k] *= pulse[k] * whiten[k];
        }
        for (int k = 0; k < size; k++) {
            folded[k] = 0.5f * (gain[k] + gain[k + size]);
        }
        int mirror = (int) Math.round(2 * dopplerHz * size / profile.symbolRateHz());
        float bias = 0;
        float evenSquares = 0;
        float oddSquares = 0;
        for (int k = 0; k < size; k++) {
            float even = 0.5f * (folded[k] + folded[(mirror - k) & (size - 1)]);
            float flatten = 1 / (0.5f * noise + symbolVariance * even);
            filter[k] = flatten;
            bias += even * flatten;
            evenSquares += even * flatten * even * flatten;
            oddSquares += (folded[k] - even) * flatten * (folded[k] - even) * flatten;
        }
        System.arraycopy(filter, 0, filter, size, size);
        for (int k = 0; k < filter.length; k++) {
            filter[k] *= whiten[k];
        }
        bias = bias / size + 1e-20f;
        return new Flattening(bias, (evenSquares - oddSquares) / size / bias / bias - 1);
    }

    /** Sets Λ for the present symbols and channel. */
    void measureLeakage(SoftSymbols believed, SignalEstimate estimate) {
        float symbolVariance = symbolVariance(believed);
        float[] leakage = estimate.leakage;
        meanPowerSpectrum(estimate.channel.taps(), leakage);
        estimate.leakagePower = symbolVariance * algebra.dot(leakage, pulse) / leakage.length;
        for (int k = 0; k < pulse.length; k++) {
            leakage[k] *= symbolVariance * pulse[k];
        }
    }

    private void meanPowerSpectrum(Taps taps, float[] out) {
        algebra.power(taps.term(0).spectrum, out);
        for (int q = 1; q < taps.active; q++) {
            algebra.power(taps.term(q).spectrum, filter);
            for (int k = 0; k < out.length; k++) {
                out[k] += filter[k];
            }
        }
    }

    /** v: the data's variance about its estimate. */
    private float symbolVariance(SoftSymbols believed) {
        return 1 - algebra.dot(believed.mean.im, believed.mean.im) / geometry.symbols();
    }

    /** Sets each symbol's trust t(n): the weights of the samples that its paths fall on. Returns the mean. */
    private float weighSymbols(Taps taps, float[] weights) {
        delayProfile.clear();
        float total = 0;
        for (int q = 0; q < taps.active; q++) {
            ComplexArray gains = taps.term(q).gains;
            total += algebra.dot(gains, gains);
            for (int k = 0; k < gains.length() / 2; k++) {
                delayProfile.re[k] += gains.power(2 * k);
                delayProfile.im[k] += gains.power(2 * k + 1);
            }
        }
        int pad = geometry.padSamples();
        // With the odd samples as the imaginary parts, a correlation's real part sums over both.
        trust.clear();
        for (int n = 0; pad + 2 * n < weights.length; n++) {
            trust.re[n] = weights[pad + 2 * n];
            trust.im[n] = weights[pad + 2 * n + 1];
        }
        symbolFft.forward(delayProfile);
        symbolFft.forward(trust);
        algebra.correlate(trust, delayProfile, trust);
        symbolFft.inverse(trust);
        float sum = 0;
        for (int n = 0; n < geometry.symbols(); n++) {
            sum += trust.re[n];
        }
        float mean = sum / geometry.symbols();
        for (int n = 0; n < geometry.symbols(); n++) {
            trust.re[n] = Math.max(trust.re[n], MIN_TRUST_SHARE * mean) / total;
        }
        return mean / total;
    }
}
