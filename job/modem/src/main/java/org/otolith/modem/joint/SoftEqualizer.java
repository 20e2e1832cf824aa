package org.otolith.modem.joint;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * The IC-Rake with soft symbols: a matched filter on the weighted residual, plus each symbol's own estimate. The data
 * is real, so only the even part of the channel's power spectrum disturbs it, and an MMSE filter flattens that part as
 * far as the data is still in doubt.
 */
final class SoftEqualizer {
    /** The residual is noise and the packet's own doubt. However they add up, this share counts as noise. */
    private static final float MIN_NOISE_SHARE = 0.1f;
    /**
     * Every channel fit in the span takes a share of this packet's news out of the residual, which would leave the
     * decoder hearing its own last guess. The residual is scaled up by this much for each degree of freedom a symbol,
     * up to the second figure. Too little locks on wrong symbols; too much makes the loop swing.
     */
    private static final float REGAIN = 3;

    private static final float MAX_REGAIN = 1.5f;

    /** Of the noise, at most this share is taken to have the other packets' colour, which is itself an estimate. */
    private static final float MAX_COLOURED_SHARE = 0.9f;

    private static final float MAX_LLR = 30;

    private final Profile profile;
    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final SymbolClock clock;
    private final float[] pulse;
    private final ComplexArray work;
    private final ComplexArray trust;
    private final ComplexArray delayProfile;
    private final ComplexArray symbols;
    private final float[] gain;
    private final float[] folded;
    private final float[] filter;
    private final float[] whiten;

    /** The filter's gain for a symbol, and by how much the echoes in the data exceed those in the real part. */
    private record Flattening(float bias, float extraEchoes) {}

    SoftEqualizer(Profile profile, Algebra algebra, Fft fft, float[] pulse) {
        this.profile = profile;
        geometry = Geometry.of(profile);
        this.algebra = algebra;
        this.fft = fft;
        this.pulse = pulse;
        clock = new SymbolClock(profile, fft);
        work = new ComplexArray(geometry.spanSamples());
        trust = new ComplexArray(geometry.spanSamples());
        delayProfile = new ComplexArray(geometry.spanSamples());
        symbols = new ComplexArray(geometry.symbols());
        gain = new float[geometry.spanSamples()];
        folded = new float[geometry.fftSize()];
        whiten = new float[geometry.spanSamples()];
        filter = new float[geometry.spanSamples()];
    }

    /**
     * Fills {@code llr} with what the channel alone says of each data symbol, and sets the track's data mean.
     *
     * @param residual the span less the track's estimate
     * @return the data's signal-to-noise ratio, on average over the symbols
     */
    float equalize(Track track, ComplexArray residual, float[] weights, Surroundings around, float[] llr) {
        int count = geometry.symbols();
        float[] data = track.symbols.im;
        float doubt = doubt(track);
        algebra.power(track.channel.response, gain);
        float meanGain = algebra.dot(gain, pulse) / gain.length;
        if (!(meanGain > 1e-20f)) {
            Arrays.fill(llr, 0);
            return 0;
        }
        float meanTrust = weighSymbols(track.channel, weights);
        Flattening flattening = designFilter(track, around.interference, noise(meanTrust, doubt * meanGain));
        applyFilter(track, residual, weights);

        // With the pilot gone the real part is noise, and the echoes of the odd part where the data meets the even one.
        float realNoise = 0;
        for (int n = 0; n < count; n++) {
            realNoise += symbols.re[n] * symbols.re[n] / trust.re[2 * n];
        }
        realNoise /= count * flattening.bias() * flattening.bias();
        float regain =
                Math.min(MAX_REGAIN, 1 + REGAIN * (track.channel.freedom + around.freedom) / count) / flattening.bias();
        float echoes = doubt * meanTrust * flattening.extraEchoes();
        float unit = Math.max(realNoise + echoes, 0.3f * realNoise) + 1e-20f;
        float sum = 0;
        for (int n = 0; n < count; n++) {
            sum += symbols.im[n] / flattening.bias() + data[n] * trust.re[2 * n];
            float value = 2 * (symbols.im[n] * regain + data[n] * trust.re[2 * n]) / unit;
            llr[n] = Math.max(-MAX_LLR, Math.min(MAX_LLR, value));
        }
        track.dataMean = sum / count / meanTrust;
        return meanTrust / unit;
    }

    /** The equalised symbols, for a person to look at: each one's estimate, and what the residual adds to it. */
    ComplexArray constellation(Track track, ComplexArray residual, float[] weights, Surroundings around) {
        ComplexArray points = new ComplexArray(geometry.symbols());
        algebra.power(track.channel.response, gain);
        float meanGain = algebra.dot(gain, pulse) / gain.length;
        if (meanGain > 1e-20f) {
            float noise = noise(weighSymbols(track.channel, weights), doubt(track) * meanGain);
            float bias = designFilter(track, around.interference, noise).bias();
            applyFilter(track, residual, weights);
            for (int n = 0; n < points.length(); n++) {
                float scale = 1 / (bias * trust.re[2 * n]);
                points.set(n, track.symbols.re[n] + scale * symbols.re[n], track.symbols.im[n] + scale * symbols.im[n]);
            }
        }
        return points;
    }

    private static float noise(float meanTrust, float ownDoubt) {
        return Math.max(1 / meanTrust - ownDoubt, MIN_NOISE_SHARE / meanTrust);
    }

    /** Leaves the filtered residual in {@code symbols}. */
    private void applyFilter(Track track, ComplexArray residual, float[] weights) {
        algebra.weigh(residual, weights, work);
        fft.forward(work);
        algebra.correlate(work, track.channel.response, work);
        algebra.weigh(work, filter, work);
        fft.inverse(work);
        clock.sample(work, track.dopplerHz, symbols);
    }

    /** Sets the filter that follows the matched one, from {@code gain}. It whitens the interference as well. */
    private Flattening designFilter(Track track, float[] interference, float noise) {
        int size = geometry.fftSize();
        float doubt = doubt(track);
        float coloured = algebra.dot(interference, pulse) / gain.length;
        float share = MAX_COLOURED_SHARE * Math.min(1, noise / (coloured + 1e-20f));
        float white = noise - share * coloured;
        for (int k = 0; k < gain.length; k++) {
            whiten[k] = noise / (white + share * interference[k]);
        }
        for (int k = 0; k < gain.length; k++) {
            gain[k] *= pulse[k] * whiten[k];
        }
        for (int k = 0; k < size; k++) {
            folded[k] = 0.5f * (gain[k] + gain[k + size]);
        }
        int mirror = (int) Math.round(2 * track.dopplerHz * size / profile.symbolRateHz());
        float bias = 0;
        float evenSquares = 0;
        float oddSquares = 0;
        for (int k = 0; k < size; k++) {
            float even = 0.5f * (folded[k] + folded[(mirror - k) & (size - 1)]);
            float flatten = 1 / (0.5f * noise + doubt * even);
            filter[k] = flatten;
            bias += even * flatten;
            evenSquares += even * flatten * even * flatten;
            oddSquares += (folded[k] - even) * flatten * (folded[k] - even) * flatten;
        }
        System.arraycopy(filter, 0, filter, size, size);
        for (int k = 0; k < filter.length; k++) {
            filter[k] *= whiten[k];
        }
        bias /= size;
        return new Flattening(bias, (evenSquares - oddSquares) / size / (bias * bias) - 1);
    }

    /** Updates the track's leak for its present symbols and channel. */
    void measureLeak(Track track) {
        float doubt = doubt(track);
        algebra.power(track.channel.response, track.leak);
        for (int k = 0; k < pulse.length; k++) {
            track.leak[k] *= doubt * pulse[k];
        }
    }

    /** The data's variance about its estimate. */
    private float doubt(Track track) {
        return 1 - algebra.dot(track.symbols.im, track.symbols.im) / geometry.symbols();
    }

    /** Sets each symbol's trust: the weights of the samples that its paths fall on. Returns the mean. */
    private float weighSymbols(Channel channel, float[] weights) {
        delayProfile.clear();
        float total = 0;
        for (int k = 0; k < channel.taps.length(); k++) {
            delayProfile.re[k] = channel.taps.power(k);
            total += delayProfile.re[k];
        }
        System.arraycopy(weights, 0, trust.re, 0, weights.length);
        Arrays.fill(trust.im, 0);
        fft.forward(delayProfile);
        fft.forward(trust);
        algebra.correlate(trust, delayProfile, trust);
        fft.inverse(trust);
        float sum = 0;
        for (int n = 0; n < geometry.symbols(); n++) {
            sum += trust.re[2 * n];
        }
        float mean = sum / geometry.symbols();
        for (int n = 0; n < geometry.symbols(); n++) {
            // The floor lies above the transforms' rounding errors.
            trust.re[2 * n] = Math.max(trust.re[2 * n], 1e-4f * mean) / total;
        }
        return mean / total;
    }
}
