package org.otolith.modem.track;

import java.util.List;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.setting.Geometry;

/**
 * Equation 20: what dominant packets do to the weights in one span. The fit of a packet that fades fast has hundreds of
 * degrees of freedom. It absorbs much of the noise and of any weaker packet, so the residual there looks clean although
 * it says little. Plain weights would trust those samples most.
 */
final class Shadow {
    /** A fit absorbs this share of D / N. It is under 1 since the band is wider than the symbol rate. */
    private static final float ABSORBED_PER_FREEDOM = 0.78f;

    /** More lets an error of D make the loop swing. */
    private static final float MAX_ABSORBED = 0.75f;

    /** An undecoded packet's true leakage over the estimated one, whose channel lacks the faint paths. */
    private static final float LEAKAGE_FACTOR = 1.3f;

    private final Geometry geometry;

    /** 1 − a(m), its inverse square root, and the most that a weight can be. */
    private final float[] kept;

    private final float[] restoring;
    private final float[] maxWeights;

    /** The shadow in the span of {@code victim}. */
    Shadow(Geometry geometry, Track victim, List<Track> tracks, float noiseFloor) {
        this.geometry = geometry;
        kept = new float[geometry.spanSamples()];
        restoring = new float[geometry.spanSamples()];
        maxWeights = new float[geometry.spanSamples()];
        float[] absorbed = new float[kept.length];
        float[] noise = new float[kept.length];
        for (Track track : tracks) {
            long lag = track.candidate.sample() - victim.candidate.sample();
            if (track.estimate.dominant && track != victim) {
                addPacket(
                        absorbed,
                        lag,
                        ABSORBED_PER_FREEDOM * track.estimate.channel.taps().freedom / geometry.symbols());
            } else if (!track.decoded() && victim.decoded()) {
                addPacket(noise, lag, LEAKAGE_FACTOR * track.estimate.leakagePower);
            }
        }
        for (int m = 0; m < kept.length; m++) {
            kept[m] = 1 - Math.min(MAX_ABSORBED, absorbed[m]);
            restoring[m] = (float) (1 / Math.sqrt(kept[m]));
            maxWeights[m] = 1 / (noiseFloor + noise[m] + Float.MIN_NORMAL);
        }
    }

    /** A packet's paths spread its start and its end over about the lead's length. */
    private void addPacket(float[] sum, long lag, float value) {
        float slope = 1f / geometry.leadSamples();
        long start = lag + geometry.leadSamples();
        long end = start + geometry.packetSamples();
        for (long m = Math.max(0, start); m < Math.min(sum.length, end + geometry.leadSamples()); m++) {
            sum[(int) m] += value * (Math.min(1, (m - start) * slope) - Math.min(1, Math.max(0, (m - end) * slope)));
        }
    }

    /**
     * Sets the weights from the noise as it was before the fits absorbed it, and the trust from what they have left.
     */
    void weigh(ComplexArray residual, LocalPower localPower, Algebra algebra, float[] weights, float[] trust) {
        ComplexArray restored = new ComplexArray(residual.length());
        algebra.weigh(residual, restoring, restored);
        localPower.weigh(restored, weights);
        for (int m = 0; m < weights.length; m++) {
            weights[m] = Math.min(weights[m], maxWeights[m]);
            trust[m] = weights[m] * kept[m];
        }
    }
}
