package org.otolith.modem.channel;

import java.util.Arrays;

/**
 * The prior of step 4, equation 7: each tap is Gaussian, with a variance that is learnt from the power seen at its
 * delay in this very packet. It assumes that a channel is a few clear paths over a tail that is smooth in delay.
 */
final class TapPrior {
    /**
     * A tap counts once its power is this many times its estimate's noise. Lower finds fainter paths, and fits more
     * noise and wrong symbols.
     */
    private static final float SPARSE_THRESHOLD = 5.5f;

    /** The same when the symbols are known, so that only noise can be fitted by mistake. */
    private static final float DENSE_THRESHOLD = 4.5f;

    /** The tail's power is averaged this far on each side. Further sees a fainter tail, and blurs where it ends. */
    private static final int TAIL_REACH_SYMBOLS = 20;

    /** The tail is what stays under this many times the noise. Higher lets a clear path pass for a tail around it. */
    private static final float TAIL_CEILING = 8;

    /** The tail counts above this many times the noise. Nearer to 1, noise is fitted as a tail. */
    private static final float TAIL_THRESHOLD = 1.5f;

    /** The same for a track that has not decoded on its clear paths. */
    private static final float UNDECODED_TAIL_THRESHOLD = 1.6f;

    /**
     * The tracks that share a long tail are each other's noise, so their priors are raised by this, or the fit stalls.
     * In a collision that would absorb the other packets.
     */
    private static final float TAIL_BOOST = 2.5f;

    /**
     * The pulse spreads a path over a few delays, so a tap's prior is this share of the power seen at its own. More
     * shrinks paths less, and fits more noise.
     */
    private static final float TAP_SHARE = 0.2f;

    /** The prior of a tap that does not count, against the noise: small enough to pull it to zero. */
    private static final float IDLE_PRIOR = 1e-3f;

    /**
     * A rough surface smears a path into a cluster, so power is also averaged this far on each side. Further finds
     * fainter clusters, and blurs them.
     */
    private static final int CLUSTER_REACH_SYMBOLS = 3;

    /** A cluster counts above this many times the noise. Lower fits more of it, and more noise. */
    private static final float CLUSTER_THRESHOLD = 2.4f;

    /** The same while the track is undecoded. */
    private static final float UNDECODED_CLUSTER_THRESHOLD = 3;

    private TapPrior() {}

    /** Fills {@code prior} with one term's λ(k) from its ρ(k), both against the noise of a tap's estimate. */
    static void learn(int term, float[] ratio, Channel.Fit fit, float[] prior) {
        boolean dense = fit.dense();
        int last = ratio.length - 1;
        float threshold = dense && term == 0 ? DENSE_THRESHOLD : SPARSE_THRESHOLD;
        prior[0] = (2 * ratio[0] + ratio[1]) / 3 - threshold;
        prior[last] = (2 * ratio[last] + ratio[last - 1]) / 3 - threshold;
        for (int k = 1; k < last; k++) {
            prior[k] = (ratio[k - 1] + ratio[k] + ratio[k + 1]) * (1f / 3) - threshold;
        }
        SlidingMean mean = new SlidingMean(ratio, TAIL_CEILING);
        if (term == 0 && (dense || fit.thorough())) {
            raiseToMean(
                    mean,
                    TAIL_REACH_SYMBOLS,
                    dense ? TAIL_THRESHOLD : UNDECODED_TAIL_THRESHOLD,
                    fit.inTail() ? TAIL_BOOST : 1,
                    prior);
        }
        raiseToMean(mean, CLUSTER_REACH_SYMBOLS, dense ? CLUSTER_THRESHOLD : UNDECODED_CLUSTER_THRESHOLD, 1, prior);
        for (int k = 0; k <= last; k++) {
            prior[k] = TAP_SHARE * 0.5f * (prior[k] + Math.abs(prior[k])) + IDLE_PRIOR;
        }
    }

    private static void raiseToMean(SlidingMean mean, int reachSymbols, float threshold, float boost, float[] excess) {
        float[] means = mean.within(reachSymbols);
        for (int k = 0; k < excess.length; k++) {
            excess[k] = Math.max(excess[k], boost * (means[k] - threshold));
        }
    }

    /** Lays what a link's memory expects over the packet's own prior. */
    static void merge(float[] remembered, float[] prior) {
        for (int k = 0; k < prior.length; k++) {
            prior[k] = Math.max(prior[k], remembered[k]);
        }
    }

    /** Pulls the taps outside a range to zero. */
    static void confine(TapRange usable, float[] prior) {
        Arrays.fill(prior, 0, usable.from(), IDLE_PRIOR);
        Arrays.fill(prior, usable.to(), prior.length, IDLE_PRIOR);
    }

    /** Turns λ(k) into the taps' variances. */
    static void toVariances(float[] prior, float[] noise, float[] variances) {
        for (int k = 0; k < prior.length; k++) {
            variances[k] = prior[k] * noise[k];
        }
    }

    /** The energy that a term's taps would take out of the residual, in units of the noise of one tap's estimate. */
    static float worth(float[] prior) {
        float worth = 0;
        for (float value : prior) {
            worth += value * value / (0.5f + value);
        }
        return worth;
    }
}
