package org.otolith.modem.channel;

import org.otolith.modem.dsp.ComplexArray;

/**
 * The model of the water between one packet's symbols and its samples. The other steps use only this interface. The
 * output must be linear in the symbols. A new model implements it, and is made in {@code TrackSteps.track}.
 */
public interface Channel {
    /**
     * How to fit.
     *
     * @param dense whether the diffuse tail is fitted too. It would bury weaker packets; but while the track is
     *     undecoded, a dense fit absorbs wrong symbols and locks on them
     * @param thorough whether to spend time on what nothing predicts: change within the packet, and an undecoded
     *     track's tail
     * @param inTail whether the span holds one part of a tail that is too long for it
     * @param dominant whether the packet is far stronger than those that it may hide. It gets more terms, and fewer
     *     taps
     * @param othersFreedom the degrees of freedom of the other fits in the span
     */
    record Fit(boolean dense, boolean thorough, boolean inTail, boolean dominant, float othersFreedom) {}

    /** Sets the symbols that go in, and the sender's Doppler shift. */
    void drive(ComplexArray symbols, double dopplerHz);

    /** Sets {@code residual} to {@code own} less what comes out. */
    void cancel(ComplexArray own, ComplexArray residual);

    /**
     * Improves the estimate, and keeps {@code residual} equal to the span less the channel's output.
     *
     * @param trust the weights, less what dominant packets' fits absorb
     */
    void refine(ComplexArray residual, float[] weights, float[] trust, Fit fit);

    /** The prior variances that {@link #refine} would fit the first terms under, by term and tap. It fits nothing. */
    float[][] priorVariances(ComplexArray residual, float[] weights, float[] trust, Fit fit, int terms);

    /** About the share of the residual that one more term would remove. It fits nothing. */
    float fadingShare(ComplexArray residual, float[] weights, float[] trust);

    /** Improves the estimate of the sender's saturation, for decoded symbols. It applies from the next drive on. */
    void fitSaturation(ComplexArray symbols, double dopplerHz, ComplexArray residual, float[] weights);

    /** The estimate and its input, in the one form that the equaliser, the measurements and later passes read. */
    Taps taps();
}
