package org.otolith.modem.track;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.channel.Channel;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.setting.Geometry;

/**
 * Step 9, equation 14: a working copy of one track's span of the shared residual. An update opens it, subtracts the
 * track's new regenerated signal, and writes it back. It assumes that all the packet's paths lie in the span.
 */
final class TrackSpan {
    /** The weights change slowly, so their mean reads only this often. */
    private static final int MEAN_STRIDE_SYMBOLS = 2;

    /** z(m): the baseband less every other track's regenerated signal. */
    final ComplexArray own;

    /** e(m): that less this track's too. */
    final ComplexArray residual;

    /** w(m), from the last {@link #reweigh}. */
    final float[] weights;

    /** The same, less the share that dominant packets' fits absorb. With none, it is that very array. */
    float[] trust;

    private final float[] shadedTrust;
    private @Nullable Shadow shadow;
    private final Geometry geometry;
    private final Algebra algebra;
    private final LocalPower localPower;
    private final ComplexArray work;

    TrackSpan(Geometry geometry, Algebra algebra) {
        this.geometry = geometry;
        this.algebra = algebra;
        int span = geometry.spanSamples();
        localPower = new LocalPower(span, algebra);
        own = new ComplexArray(span);
        residual = new ComplexArray(span);
        work = new ComplexArray(span);
        weights = new float[span];
        shadedTrust = new float[span];
        trust = weights;
    }

    void open(Candidate candidate, ComplexArray signal, Baseband shared, @Nullable Shadow newShadow) {
        shared.read(geometry.spanStart(candidate.sample()), residual);
        algebra.addScaled(residual, 1, signal, own);
        shade(newShadow);
    }

    /** Writes the residual and the signal back, and returns Δ: how much the signal changed, against the noise. */
    float close(Candidate candidate, ComplexArray signal, Baseband shared) {
        algebra.addScaled(own, -1, residual, own);
        algebra.addScaled(own, -1, signal, work);
        signal.place(own, 0);
        shared.write(geometry.spanStart(candidate.sample()), residual);
        algebra.weigh(work, weights, own);
        return algebra.dot(own, work) / geometry.packetSamples();
    }

    /** Brings the residual in line with new symbols or a new Doppler shift. */
    void cancel(Channel channel, SoftSymbols symbols, double dopplerHz) {
        channel.drive(symbols.mean, dopplerHz);
        channel.cancel(own, residual);
    }

    /** Changes the shadow, and with it the weights. */
    void shade(@Nullable Shadow newShadow) {
        shadow = newShadow;
        trust = shadow == null ? weights : shadedTrust;
        reweigh();
    }

    void reweigh() {
        if (shadow == null) {
            localPower.weigh(residual, weights);
        } else {
            shadow.weigh(residual, localPower, algebra, weights, trust);
        }
    }

    /** Σ w |e|². */
    float weightedEnergy() {
        algebra.weigh(residual, weights, work);
        return algebra.dot(work, residual);
    }

    /** The harmonic mean over the packet, which is what the weighted receiver suffers: a click counts for little. */
    float noisePower() {
        int stride = Geometry.SAMPLES_PER_SYMBOL * MEAN_STRIDE_SYMBOLS;
        float sum = 0;
        for (int m = geometry.leadSamples(); m < geometry.leadSamples() + geometry.packetSamples(); m += stride) {
            sum += weights[m];
        }
        return geometry.packetSamples() / (float) stride / sum;
    }
}
