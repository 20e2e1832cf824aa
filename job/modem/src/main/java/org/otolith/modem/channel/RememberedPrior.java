package org.otolith.modem.channel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.ProfileAligner;
import org.otolith.modem.setting.Geometry;

/**
 * Equation 16: uses a link's remembered delay profile as one track's prior. The profile is shifted and scaled to match
 * this packet's {@link TapSurvey}. If it does not match, it is not used. It assumes that path gains are Gaussian.
 */
final class RememberedPrior {
    /**
     * A tap's prior is this share of the power remembered at its delay. More shrinks paths less, and fits more noise.
     */
    private static final float MEMORY_SHARE = 0.6f;

    /** A lone delay counts by what it has above this many errors. Less takes the profile's noise for paths. */
    private static final float LONE_ERRORS = 4;

    /** Delays are also averaged this far on each side, which shows faint clusters and blurs their edges. */
    private static final int SMOOTH_SYMBOLS = 4;

    /** In that mean a delay counts up to this many errors, lest a clear path be smeared. */
    private static final float SMOOTH_CEILING_ERRORS = 6;

    /** And the mean counts by what it has above this many. Less frees taps that hold only noise. */
    private static final float SMOOTH_ERRORS = 2;

    /** In lining up, no path stands higher over the noise than this. More trusts the faint paths' levels further. */
    private static final float MAX_CONTRAST = 50;

    /**
     * The pulse has blurred the profile. This much of its curvature is added back, which frees fewer taps for a path.
     */
    private static final float SHARPENING = 0.7f;

    /** A delay keeps this share however sharp its neighbours, since the lining up errs by a fraction of a tap. */
    private static final float KEPT_SHARE = 0.02f;

    /** The fit is judged this far from the strongest path, which fits wherever it is put, side lobes and all. */
    private static final int UNJUDGED_SYMBOLS = 4;

    /** A dominant packet's prior is this share as high. More cancels it deeper, and absorbs the packets under it. */
    private static final float DOMINANT_SHARE = 0.5f;

    /** And its profile's error counts this many times, which frees fewer taps. */
    private static final float DOMINANT_ERRORS = 1.4f;

    final boolean dominant;
    private final ProfileAligner aligner;
    private final float[][] power;
    private final int peakTap;
    private final float peak;
    private int shift;
    private boolean fits;
    private int surveys;

    /** The packet's whole power over the noise of one tap's estimate, at the last survey. */
    private float level;

    RememberedPrior(DelayProfile profile, ProfileAligner aligner, boolean dominant) {
        this.aligner = aligner;
        this.dominant = dominant;
        power = new float[profile.terms()][];
        for (int q = 0; q < power.length; q++) {
            float[] term = new float[profile.taps()];
            profile.read(q, term);
            power[q] = withoutNoise(term, (dominant ? DOMINANT_ERRORS : 1) * profile.error());
        }
        peakTap = IntStream.range(0, profile.taps())
                .reduce((a, b) -> power[0][b] > power[0][a] ? b : a)
                .orElseThrow();
        peak = Math.max(power[0][peakTap], Float.MIN_NORMAL);
    }

    private static float[] withoutNoise(float[] power, float error) {
        float[] means = new SlidingMean(power, SMOOTH_CEILING_ERRORS * error).within(SMOOTH_SYMBOLS);
        for (int k = 0; k < power.length; k++) {
            float smooth = means[k] - SMOOTH_ERRORS * error;
            power[k] = Math.max(0, Math.max(power[k] - LONE_ERRORS * error, smooth));
        }
        float[] sharp = new float[power.length];
        for (int k = 1; k < power.length - 1; k++) {
            sharp[k] = Math.max(
                    KEPT_SHARE * power[k], power[k] + SHARPENING * (2 * power[k] - power[k - 1] - power[k + 1]));
        }
        return sharp;
    }

    /** Fits the profile to a survey's first term, and says whether it is of use. */
    boolean fitTo(float[] ratio) {
        // The place soon settles, so it is looked for ever more seldom.
        if (Integer.bitCount(++surveys) == 1) {
            align(ratio);
        }
        if (fits) {
            level = level(ratio);
        }
        return fits;
    }

    /** Fills {@code prior} with a term's λ(k). */
    void prior(int term, float[] prior) {
        Arrays.fill(prior, 0);
        float gain = (dominant ? DOMINANT_SHARE : 1) * MEMORY_SHARE * level;
        for (int k = from(); term < power.length && k < to(); k++) {
            prior[k] = gain * power[term][k - shift];
        }
    }

    private void align(float[] ratio) {
        float top = 1;
        for (float value : ratio) {
            top = Math.max(top, value);
        }
        float contrast = Math.min(top, MAX_CONTRAST);
        float[] seen = new float[ratio.length];
        float[] template = new float[ratio.length];
        float damping = contrast / top;
        float gain = contrast / peak;
        for (int k = 0; k < ratio.length; k++) {
            seen[k] = damping * (ratio[k] - 1);
            template[k] = gain * power[0][k] / (1 + gain * power[0][k]);
        }
        shift = aligner.bestShift(seen, template);
        level = top / peak;
        level = level(ratio);
        // The log-likelihood ratio of the profile against no paths.
        float nats = 0;
        for (int k = from(); k < to(); k++) {
            float expected = level * power[0][k - shift];
            if (expected > 0 && Math.abs(k - shift - peakTap) > Geometry.SAMPLES_PER_SYMBOL * UNJUDGED_SYMBOLS) {
                nats += ratio[k] * expected / (1 + expected) - (float) Math.log1p(expected);
            }
        }
        fits = level > 0 && nats >= 0;
    }

    /** The power seen on the profile's paths, over the profile's there. */
    private float level(float[] ratio) {
        float seen = 0;
        float expected = Float.MIN_NORMAL;
        for (int k = from(); k < to(); k++) {
            float path = power[0][k - shift];
            float weight = level * path / (1 + level * path);
            seen += weight * (ratio[k] - 1);
            expected += weight * path;
        }
        return Math.max(1, seen / expected);
    }

    private int from() {
        return Math.max(0, shift);
    }

    private int to() {
        return power[0].length + Math.min(0, shift);
    }
}
