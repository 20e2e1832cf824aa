package org.otolith.modem.track;

import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Step 8, equation 13: a Gauss-Newton step on the Doppler shift. It assumes that all paths share one shift, and that
 * the shift's error gives a phase error of well under half a cycle at the packet's ends.
 */
final class DopplerTracker {
    /** The longest step, in cycles over the packet. Longer catches up sooner, and leaves where the model is linear. */
    private static final double MAX_STEP_CYCLES = 0.3;

    private final Algebra algebra;
    private final double maxStepHz;

    /** ℓ(m): the phase that 1 Hz adds at each sample, from the packet's middle. */
    private final float[] lever;

    private final ComplexArray levered;
    private final ComplexArray weighted;

    DopplerTracker(Profile profile, Algebra algebra) {
        this.algebra = algebra;
        Geometry geometry = Geometry.of(profile);
        maxStepHz = MAX_STEP_CYCLES / profile.packetSeconds();
        levered = new ComplexArray(geometry.spanSamples());
        weighted = new ComplexArray(geometry.spanSamples());
        lever = new float[geometry.spanSamples()];
        for (int m = 0; m < lever.length; m++) {
            lever[m] =
                    (float) (2 * Math.PI * (m - geometry.leadSamples() - profile.symbols()) / profile.basebandRateHz());
        }
    }

    /** What to add to the shift. An error shows in the residual as the regenerated signal times j · lever. */
    double stepHz(TrackSpan span) {
        algebra.addScaled(span.own, -1, span.residual, levered);
        algebra.weigh(levered, lever, levered);
        algebra.weigh(levered, span.weights, weighted);
        double slope = algebra.dot(span.residual.im, weighted.re) - algebra.dot(span.residual.re, weighted.im);
        return Math.max(-maxStepHz, Math.min(maxStepHz, slope / (algebra.dot(weighted, levered) + 1e-20)));
    }
}
