package org.otolith.modem.channel;

import java.util.stream.Stream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.setting.Geometry;

/**
 * Equation 6: estimates each tap's power with no prior, and the noise of that estimate. It assumes that the symbols'
 * spectrum is flat, and that the noise is the same for all terms. Its fields hold the last survey's results.
 */
public final class TapSurvey {
    /** The edge is this last share of the delays. More sees a fainter tail, and takes paths that have ended for one. */
    private static final double EDGE_SHARE = 0.2;

    /** Its power must stand this many standard deviations over the noise. Fewer follows tails that are not there. */
    private static final float EDGE_DEVIATIONS = 3;

    /** 1 / E(k). */
    public final float[] inverseEnergy;

    /** σ²(k). */
    public final float[] noise;

    /** ρ_q(k), for the terms that were looked at. */
    public final float[][] ratios;

    /** The spectrum of w·e. */
    final ComplexArray weighted;

    /** (w·e) ⋆ x_q, with x less any tone. */
    public final ComplexArray[] correlations;

    /** How many terms were looked at. */
    public int terms;

    /**
     * Fits absorb noise, so a residual reads lower than the noise that their taps hold. It is raised by the share that
     * they absorb, up to this. More keeps a crowded span from fitting itself, and starves its faint paths.
     */
    private static final float MAX_ABSORBED_SHARE = 0.7f;

    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final ChannelFilter filter;
    private final float[] weightedPower;
    private final float[] inverseNoise;
    private final ComplexArray probe;
    private final ComplexArray seen;
    private final ComplexArray fitted;

    TapSurvey(Geometry geometry, Algebra algebra, Fft fft, ChannelFilter filter) {
        this.geometry = geometry;
        this.algebra = algebra;
        this.fft = fft;
        this.filter = filter;
        int taps = geometry.taps();
        inverseEnergy = new float[taps];
        noise = new float[taps];
        inverseNoise = new float[taps];
        ratios = new float[DelayProfile.TERMS][taps];
        correlations = Stream.generate(() -> new ComplexArray(taps))
                .limit(DelayProfile.TERMS)
                .toArray(ComplexArray[]::new);
        weighted = new ComplexArray(geometry.spanSamples());
        weightedPower = new float[geometry.spanSamples()];
        probe = new ComplexArray(geometry.spanSamples());
        seen = new ComplexArray(taps);
        fitted = new ComplexArray(taps);
    }

    /** Surveys the active terms. Takes the span less the taps' output, and ΣD of all fits in the span. */
    public void take(Taps taps, ComplexArray residual, float[] weights, float[] trust, float freedom) {
        algebra.weigh(residual, weights, weighted);
        measureDelays(taps.inputEnergy, 1 + Math.min(MAX_ABSORBED_SHARE, freedom / geometry.symbols()), trust);
        fft.forward(weighted);
        terms = 0;
        extend(taps, taps.active);
    }

    /** Looks at further terms in the same residual. */
    public void extend(Taps taps, int newTerms) {
        for (; terms < newTerms; terms++) {
            boolean active = terms < taps.active;
            ComplexArray input = probe;
            if (active && taps.toneless == null) {
                input = taps.term(terms).input;
            } else {
                filter.transform(taps.toneless == null ? taps.impulses : taps.toneless, terms, probe);
            }
            filter.correlate(weighted, input, correlations[terms]);
            algebra.weigh(correlations[terms], inverseEnergy, seen);
            if (active && taps.freedom > 0) {
                filter.response(taps.term(terms), fitted);
                algebra.addScaled(seen, 1, fitted, seen);
            }
            float[] ratio = ratios[terms];
            algebra.power(seen, ratio);
            for (int k = 0; k < ratio.length; k++) {
                ratio[k] *= inverseNoise[k];
            }
        }
    }

    private void measureDelays(float inputEnergy, float raise, float[] weights) {
        int length = geometry.packetSamples();
        int pad = geometry.padSamples();
        algebra.power(weighted, weightedPower);
        double weightSum = 0;
        double powerSum = 0;
        for (int m = pad; m < pad + length; m++) {
            weightSum += weights[m];
            powerSum += weightedPower[m];
        }
        for (int k = 0; k < noise.length; k++) {
            inverseEnergy[k] = (float) weightSum;
            noise[k] = (float) powerSum;
            weightSum += weights[pad + k + length] - weights[pad + k];
            powerSum += weightedPower[pad + k + length] - weightedPower[pad + k];
        }
        float perWeight = inputEnergy / length;
        for (int k = 0; k < noise.length; k++) {
            inverseEnergy[k] = 1 / (perWeight * inverseEnergy[k]);
            noise[k] = raise * perWeight * noise[k] * inverseEnergy[k] * inverseEnergy[k] + 1e-20f;
            inverseNoise[k] = 1 / noise[k];
        }
    }

    /** The share of the first term's power that lies at the last delays, or 0 if they show only noise. */
    float edgeShare() {
        float[] ratio = ratios[0];
        int count = (int) (EDGE_SHARE * ratio.length);
        float atEdge = 0;
        for (int k = ratio.length - count; k < ratio.length; k++) {
            atEdge += ratio[k] - 1;
        }
        // Two delays share each independent value.
        return atEdge > EDGE_DEVIATIONS * Math.sqrt(2 * count)
                ? atEdge
                        * noise[ratio.length - 1 - count / 2]
                        / Math.max(algebra.dot(ratio, noise) - ratio.length * typicalNoise(), atEdge * typicalNoise())
                : 0;
    }

    /** σ² at the strongest path's delay. */
    public float typicalNoise() {
        return noise[geometry.leadSamples() - geometry.padSamples()];
    }
}
