package org.otolith.modem.channel;

import java.util.List;
import java.util.stream.Stream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.setting.Geometry;

/**
 * Step 4, equation 5: weighted least squares for all terms' taps under a prior, by conjugate gradients. It assumes that
 * the matched filter colours the noise exactly as it shapes the pulse, so that the gradient is the plain correlation of
 * the residual with the symbols.
 */
final class ChannelFitter {
    private final Algebra algebra;
    private final Fft fft;
    private final ChannelFilter filter;
    private final List<Descent> descents;
    private final ComplexArray output;
    private final ComplexArray weighted;
    private final ComplexArray work;

    /** One term's part of the descent. */
    private static final class Descent {
        final float[] ridge;
        final float[] preconditioner;
        final ComplexArray gradient;
        final ComplexArray direction;
        final ComplexArray directionSpectrum;

        /** The preconditioned gradient, and later what a step does to the gradient. */
        final ComplexArray scratch;

        Descent(Geometry geometry) {
            ridge = new float[geometry.taps()];
            preconditioner = new float[geometry.taps()];
            gradient = new ComplexArray(geometry.taps());
            direction = new ComplexArray(geometry.taps());
            directionSpectrum = new ComplexArray(geometry.spanSamples());
            scratch = new ComplexArray(geometry.taps());
        }
    }

    ChannelFitter(Geometry geometry, Algebra algebra, Fft fft, ChannelFilter filter) {
        this.algebra = algebra;
        this.fft = fft;
        this.filter = filter;
        descents = Stream.generate(() -> new Descent(geometry))
                .limit(DelayProfile.TERMS)
                .toList();
        output = new ComplexArray(geometry.spanSamples());
        weighted = new ComplexArray(geometry.spanSamples());
        work = new ComplexArray(geometry.taps());
    }

    /**
     * Improves the active taps from where they stand.
     *
     * @param survey of this residual
     * @param priors λ_q(k)
     * @param residual the span less the taps' output; kept so
     */
    void refine(Taps taps, TapSurvey survey, float[][] priors, ComplexArray residual, float[] weights, int iterations) {
        taps.freedom = 0;
        taps.noise = survey.typicalNoise();
        for (int q = 0; q < taps.active; q++) {
            Descent term = descents.get(q);
            taps.freedom += applyPrior(priors[q], survey.inverseEnergy, term);
            if (taps.toneless == null) {
                term.gradient.place(survey.correlations[q], 0);
            } else {
                // The survey only chooses the taps. The descent needs the true gradient, or it diverges.
                filter.correlate(survey.weighted, taps.term(q).input, term.gradient);
            }
            algebra.weigh(taps.term(q).gains, term.ridge, work);
            algebra.addScaled(term.gradient, -1, work, term.gradient);
            term.direction.clear();
        }
        float progress = Float.POSITIVE_INFINITY;
        for (int i = 0; i < iterations; i++) {
            progress = nextDirection(taps.active, progress);
            if (!step(taps, progress, residual, weights, i + 1 < iterations)) {
                return;
            }
        }
    }

    /** Returns how many taps are free in effect. */
    private float applyPrior(float[] prior, float[] inverseEnergy, Descent term) {
        for (int k = 0; k < prior.length; k++) {
            term.ridge[k] = 1 / (inverseEnergy[k] * prior[k]);
            term.preconditioner[k] = inverseEnergy[k] * prior[k] / (1 + prior[k]);
            // Two taps share each symbol of delay, so a free one counts a half.
            work.re[k] = 1 / (1 + 2 * prior[k]);
        }
        return algebra.dot(work.re, prior);
    }

    /** Sets the next direction, and returns the preconditioned gradient's square. */
    private float nextDirection(int terms, float previous) {
        float progress = 0;
        for (Descent term : descents.subList(0, terms)) {
            algebra.weigh(term.gradient, term.preconditioner, term.scratch);
            progress += algebra.dot(term.gradient, term.scratch);
        }
        for (Descent term : descents.subList(0, terms)) {
            algebra.addScaled(term.scratch, progress / previous, term.direction, term.direction);
            filter.spectrumOf(term.direction, term.directionSpectrum);
        }
        return progress;
    }

    /** Goes to the minimum along the direction. Returns false if there is none. */
    private boolean step(Taps taps, float progress, ComplexArray residual, float[] weights, boolean goesOn) {
        filter.output(taps, q -> descents.get(q).directionSpectrum, output);
        algebra.weigh(output, weights, weighted);
        fft.forward(weighted);
        float curvature = 0;
        for (int q = 0; q < taps.active; q++) {
            Descent term = descents.get(q);
            algebra.weigh(term.direction, term.ridge, term.scratch);
            if (goesOn) {
                filter.correlate(weighted, taps.term(q).input, work);
                algebra.addScaled(term.scratch, 1, work, term.scratch);
            } else {
                curvature += filter.projection(weighted, taps.term(q).input, term.directionSpectrum);
            }
            curvature += algebra.dot(term.direction, term.scratch);
        }
        float step = progress / curvature;
        if (!(step > 0 && Float.isFinite(step))) {
            return false;
        }
        for (int q = 0; q < taps.active; q++) {
            Descent term = descents.get(q);
            Taps.Term paths = taps.term(q);
            algebra.addScaled(paths.gains, step, term.direction, paths.gains);
            algebra.addScaled(paths.spectrum, step, term.directionSpectrum, paths.spectrum);
            algebra.addScaled(term.gradient, -step, term.scratch, term.gradient);
        }
        algebra.addScaled(residual, -step, output, residual);
        return true;
    }
}
