package org.otolith.modem.channel;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.CountingFft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.ProfileAligner;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * The channel of equation 1, fitted under the packet's own {@link TapPrior} and its link's {@link RememberedPrior}. It
 * assumes that each path's gain changes over a packet as a polynomial of low order. It adds the next order only when
 * the priors say that this change is stronger than the noise.
 */
public final class FadingChannel implements Channel {
    /** Few, since every update goes on from the last. More needs fewer updates, and costs transforms. */
    private static final int ITERATIONS = 2;

    /** The same for a dense and thorough fit, which has more to find. */
    private static final int THOROUGH_ITERATIONS = 3;

    /** A term is fitted once it would take this share off the residual. Less follows slower fading, for time. */
    private static final float MIN_TERM_GAIN = 0.01f;

    /** The taps have absorbed some of the distortion, so its least-squares step is lengthened by this. */
    private static final float SATURATION_STEP = 1.3f;

    /** It is cancelled if that takes this many times a sample's noise off the residual. Less finds it in noise. */
    private static final float MIN_SATURATION_GAIN = 9;

    private final Fitting fitting;
    private final Taps taps;
    private final @Nullable DelayProfile link;
    private @Nullable RememberedPrior remembered;

    /** The steps and the scratch memory that all channels of one thread share. */
    public static final class Fitting {
        public final ChannelFilter filter;
        public final TapSurvey survey;
        public final CountingFft fft;
        final Geometry geometry;
        final Algebra algebra;
        private final ChannelFitter fitter;

        private final ProfileAligner aligner;
        private final float[][] priors;
        private final float[] expected;

        public Fitting(Profile profile, Kernels kernels) {
            geometry = Geometry.of(profile);
            algebra = kernels.algebra();
            fft = new CountingFft(kernels.fft(geometry.spanSamples()));
            filter = new ChannelFilter(profile, algebra, fft);
            survey = new TapSurvey(geometry, algebra, fft, filter);
            fitter = new ChannelFitter(geometry, algebra, fft, filter);

            aligner = new ProfileAligner(geometry.taps(), kernels);
            priors = new float[DelayProfile.TERMS][geometry.taps()];
            expected = new float[geometry.taps()];
        }
    }

    public FadingChannel(Fitting fitting, @Nullable DelayProfile link) {
        this.fitting = fitting;
        this.link = link;
        taps = new Taps(fitting.geometry);
    }

    @Override
    public void drive(ComplexArray symbols, double dopplerHz) {
        fitting.filter.drive(taps, symbols, dopplerHz);
    }

    @Override
    public void cancel(ComplexArray own, ComplexArray residual) {
        fitting.filter.subtract(taps, own, residual);
    }

    @Override
    public void refine(ComplexArray residual, float[] weights, float[] trust, Fit fit) {
        boolean dense = fit.dense();
        TapSurvey survey = fitting.survey;
        RememberedPrior memory = survey(residual, weights, trust, fit);
        float worthwhile = MIN_TERM_GAIN * fitting.geometry.symbols();
        int terms = fit.dominant() ? DelayProfile.TERMS : Math.max(taps.active, DelayProfile.USUAL_TERMS);
        for (int q = 0; q < terms && q <= taps.active; q++) {
            boolean expected = false;
            if (memory != null) {
                memory.prior(q, fitting.expected);
                expected = q == taps.active && TapPrior.worth(fitting.expected) > worthwhile;
            }
            if (q == taps.active && !expected && !fit.thorough()) {
                break;
            }
            learnPrior(q, memory != null, fit);
            if (q == taps.active && TapPrior.worth(fitting.priors[q]) > worthwhile) {
                fitting.filter.activate(taps, q + 1);
            }
        }
        fitting.fitter.refine(
                taps,
                survey,
                fitting.priors,
                residual,
                weights,
                dense && fit.thorough() ? THOROUGH_ITERATIONS : ITERATIONS);
        taps.edgeShare = dense ? survey.edgeShare() : 0;
    }

    @Override
    public float[][] priorVariances(ComplexArray residual, float[] weights, float[] trust, Fit fit, int terms) {
        RememberedPrior memory = survey(residual, weights, trust, fit);
        float[][] variances = new float[terms][fitting.geometry.taps()];
        for (int q = 0; q < terms; q++) {
            if (memory != null) {
                memory.prior(q, fitting.expected);
            }
            learnPrior(q, memory != null, fit);
            TapPrior.toVariances(fitting.priors[q], fitting.survey.noise, variances[q]);
        }
        return variances;
    }

    @Override
    public float fadingShare(ComplexArray residual, float[] weights, float[] trust) {
        if (taps.active == DelayProfile.TERMS) {
            return 0;
        }
        fitting.survey.take(taps, residual, weights, trust, taps.freedom);
        learnPrior(taps.active, false, new Fit(true, false, false, false, 0));
        return TapPrior.worth(fitting.priors[taps.active]) / fitting.geometry.symbols();
    }

    /** Surveys the taps. Returns the link's memory if it fits them. */
    private @Nullable RememberedPrior survey(ComplexArray residual, float[] weights, float[] trust, Fit fit) {
        fitting.survey.take(taps, residual, weights, trust, taps.freedom + fit.othersFreedom());
        if (link != null && (remembered == null || remembered.dominant != fit.dominant())) {
            remembered = new RememberedPrior(link, fitting.aligner, fit.dominant());
        }
        return remembered != null && remembered.fitTo(fitting.survey.ratios[0]) ? remembered : null;
    }

    private void learnPrior(int term, boolean expected, Fit fit) {
        fitting.survey.extend(taps, term + 1);
        TapPrior.learn(term, fitting.survey.ratios[term], fit, fitting.priors[term]);
        if (expected) {
            TapPrior.merge(fitting.expected, fitting.priors[term]);
        }
        TapPrior.confine(taps.usable, fitting.priors[term]);
    }

    @Override
    public void fitSaturation(ComplexArray symbols, double dopplerHz, ComplexArray residual, float[] weights) {
        ComplexArray distortion = fitting.filter.distortionOutput(taps, symbols, dopplerHz);
        ComplexArray weighted = new ComplexArray(distortion.length());
        fitting.algebra.weigh(distortion, weights, weighted);
        float energy = fitting.algebra.dot(weighted, distortion) + 1e-20f;
        float share = taps.saturation + SATURATION_STEP * fitting.algebra.dot(weighted, residual) / energy;
        taps.saturation = share > 0 && share * share * energy > MIN_SATURATION_GAIN ? Math.min(1, share) : 0;
    }

    @Override
    public Taps taps() {
        return taps;
    }
}
