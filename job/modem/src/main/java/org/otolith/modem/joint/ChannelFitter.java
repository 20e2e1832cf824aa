package org.otolith.modem.joint;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Weighted least squares for a channel's taps, by conjugate gradients, under a prior that is learnt from the channel
 * itself. The matched filter colours the noise exactly as it shapes the pulse, so the gradient is the plain correlation
 * of the residual with the symbols.
 */
final class ChannelFitter {
    /** How much of the channel a fit tries to explain. */
    enum Density {
        /** Clear paths only. While the data is in doubt, a dense fit would absorb wrong symbols and lock on them. */
        SPARSE,
        /** The diffuse tail too, which would otherwise bury weaker packets. */
        DENSE
    }

    /** A tap counts once its power is this many times its estimate's noise. */
    private static final float SPARSE_THRESHOLD = 5.5f;

    private static final float DENSE_THRESHOLD = 3.5f;

    /** Few, since every turn goes on from the last. */
    private static final int SPARSE_ITERATIONS = 2;

    private static final int DENSE_ITERATIONS = 3;

    /** Delays on each side over which the tail's power is averaged. */
    private static final int TAIL_REACH = 40;

    /** The tail is what stays under this many times the noise, and it counts above the second figure. */
    private static final float TAIL_CEILING = 8;

    private static final float TAIL_THRESHOLD = 1.5f;

    /** The pulse spreads a path over a few delays, so a tap's prior is this share of the power seen at its own. */
    private static final float TAP_SHARE = 0.2f;

    /** The prior of a tap that does not count, against the noise: small enough to pull it to zero. */
    private static final float IDLE_PRIOR = 1e-3f;

    /** The pulse's spectrum, which has a mean of 1. */
    final float[] pulse;

    private final Geometry geometry;
    private final Algebra algebra;
    private final Fft fft;
    private final ComplexArray shaped;
    private final ComplexArray work;
    private final ComplexArray directionSpectrum;
    private final ComplexArray directionOutput;
    private final ComplexArray gradient;
    private final ComplexArray direction;
    private final ComplexArray small;
    private final float[] power;
    private final float[] tailSums;
    private final float[] weightedPower;
    private final float[] inverseEnergy;
    private final float[] noise;
    private final float[] ridge;
    private final float[] preconditioner;

    ChannelFitter(Profile profile, Algebra algebra, Fft fft) {
        geometry = Geometry.of(profile);
        this.algebra = algebra;
        this.fft = fft;
        int span = geometry.spanSamples();
        int delays = geometry.delaySamples();
        shaped = new ComplexArray(span);
        work = new ComplexArray(span);
        directionSpectrum = new ComplexArray(span);
        directionOutput = new ComplexArray(span);
        gradient = new ComplexArray(delays);
        direction = new ComplexArray(delays);
        small = new ComplexArray(delays);
        power = new float[delays];
        tailSums = new float[delays + 1];
        weightedPower = new float[span];
        inverseEnergy = new float[delays];
        noise = new float[delays];
        ridge = new float[delays];
        preconditioner = new float[delays];
        for (int m = -span / 2; m < span / 2; m++) {
            work.set(Math.floorMod(m, span), profile.pulse().matchedAt(m / 2.0), 0);
        }
        fft.forward(work);
        pulse = new float[span];
        for (int k = 0; k < span; k++) {
            pulse[k] = Math.max(0, work.re[k]);
        }
    }

    /** What the channel makes of its symbols. */
    void synthesise(Channel channel, ComplexArray out) {
        algebra.multiply(channel.input, channel.response, out);
        algebra.weigh(out, pulse, out);
        fft.inverse(out);
    }

    /** The response to one symbol, pulse included. */
    ComplexArray symbolResponse(Channel channel) {
        algebra.weigh(channel.response, pulse, work);
        fft.inverse(work);
        return work.slice(0, geometry.delaySamples());
    }

    /**
     * The energy of the channel that a fit has left in the residual, by shrinking taps or passing over them, and free
     * of the noise's share. It comes out negative where the fit has taken up noise instead.
     *
     * @param response from {@link #symbolResponse}
     */
    Leftover leftover(Channel channel, ComplexArray residual, float[] weights, ComplexArray response) {
        findUnexplained(channel, residual, weights);
        float energy = algebra.dot(small, small);
        for (float variance : noise) {
            energy -= variance;
        }
        return new Leftover(energy, energy + 2 * algebra.dot(small, response));
    }

    /**
     * Energies of a response at the baseband rate.
     *
     * @param inResidual what passes for noise
     * @param missingFromTaps what the taps' own energy falls short by
     */
    record Leftover(float inResidual, float missingFromTaps) {}

    /** Leaves the residual's correlation with the symbols in {@code work}, and that as a response in {@code small}. */
    private void findUnexplained(Channel channel, ComplexArray residual, float[] weights) {
        algebra.weigh(residual, weights, work);
        measureDelays(channel, weights);
        correlateWith(channel.probe);
        algebra.weigh(work, inverseEnergy, small);
    }

    /**
     * Improves the taps from where they stand.
     *
     * @param residual the span less this channel's output; kept so
     */
    void refine(Channel channel, ComplexArray residual, float[] weights, Density density) {
        findUnexplained(channel, residual, weights);
        // The response as if no prior held it: what the taps give, plus what they have yet to explain.
        algebra.weigh(channel.response, pulse, shaped);
        fft.inverse(shaped);
        algebra.addScaled(small, 1, shaped, small);
        algebra.power(small, power);
        channel.freedom = learnPrior(density);
        if (channel.probe != channel.input) {
            // The probe only chooses the taps. The descent needs the true gradient, or it diverges.
            algebra.weigh(residual, weights, work);
            correlateWith(channel.input);
        }
        algebra.weigh(channel.taps, ridge, small);
        algebra.addScaled(work, -1, small, gradient);
        descend(channel, residual, weights, density == Density.DENSE ? DENSE_ITERATIONS : SPARSE_ITERATIONS);
    }

    /** Turns {@code work} from weighted samples into their correlation with symbols, given as a spectrum. */
    private void correlateWith(ComplexArray symbols) {
        fft.forward(work);
        algebra.correlate(work, symbols, work);
        fft.inverse(work);
    }

    /** For a tap at each delay, the weighted energy of its symbols and the noise of its estimate. */
    private void measureDelays(Channel channel, float[] weights) {
        int length = geometry.packetSamples();
        algebra.power(work, weightedPower);
        double weightSum = 0;
        double powerSum = 0;
        for (int m = 0; m < length; m++) {
            weightSum += weights[m];
            powerSum += weightedPower[m];
        }
        float perWeight = channel.inputEnergy / length;
        for (int k = 0; k < power.length; k++) {
            inverseEnergy[k] = 1 / (perWeight * (float) weightSum);
            noise[k] = perWeight * (float) powerSum * inverseEnergy[k] * inverseEnergy[k] + 1e-20f;
            weightSum += weights[k + length] - weights[k];
            powerSum += weightedPower[k + length] - weightedPower[k];
        }
    }

    /** Sets each tap's ridge, and returns how many taps are free in effect. */
    private float learnPrior(Density density) {
        int delays = power.length;
        for (int k = 0; k < delays; k++) {
            power[k] /= noise[k];
        }
        boolean dense = density == Density.DENSE;
        for (int k = 0; dense && k < delays; k++) {
            tailSums[k + 1] = tailSums[k] + (power[k] < TAIL_CEILING ? power[k] : TAIL_CEILING);
        }
        float threshold = dense ? DENSE_THRESHOLD : SPARSE_THRESHOLD;
        float freedom = 0;
        for (int k = 0; k < delays; k++) {
            float excess = (power[Math.max(k - 1, 0)] + power[k] + power[Math.min(k + 1, delays - 1)]) / 3 - threshold;
            if (dense) {
                int from = Math.max(0, k - TAIL_REACH);
                int to = Math.min(delays, k + TAIL_REACH + 1);
                excess = Math.max(excess, (tailSums[to] - tailSums[from]) / (to - from) - TAIL_THRESHOLD);
            }
            float prior = excess > 0 ? TAP_SHARE * excess + IDLE_PRIOR : IDLE_PRIOR;
            ridge[k] = 1 / (inverseEnergy[k] * prior);
            preconditioner[k] = inverseEnergy[k] * prior / (1 + prior);
            freedom += prior / (1 + 2 * prior);
        }
        return freedom;
    }

    private void descend(Channel channel, ComplexArray residual, float[] weights, int iterations) {
        algebra.weigh(channel.input, pulse, shaped);
        float previous = Float.POSITIVE_INFINITY;
        direction.clear();
        for (int i = 0; i < iterations; i++) {
            algebra.weigh(gradient, preconditioner, small);
            float progress = algebra.dot(gradient, small);
            algebra.addScaled(small, progress / previous, direction, direction);
            previous = progress;

            directionSpectrum.clear();
            directionSpectrum.place(direction, 0);
            fft.forward(directionSpectrum);
            algebra.multiply(shaped, directionSpectrum, directionOutput);
            fft.inverse(directionOutput);
            algebra.weigh(directionOutput, weights, work);
            correlateWith(channel.input);
            algebra.weigh(direction, ridge, small);
            algebra.addScaled(small, 1, work, small);
            float step = progress / algebra.dot(direction, small);
            if (!(step > 0 && Float.isFinite(step))) {
                return;
            }
            algebra.addScaled(channel.taps, step, direction, channel.taps);
            algebra.addScaled(channel.response, step, directionSpectrum, channel.response);
            algebra.addScaled(residual, -step, directionOutput, residual);
            algebra.addScaled(gradient, -step, small, gradient);
        }
    }
}
