package org.otolith.modem.track;

import java.util.Arrays;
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

    /** The shadow changes slowly, so it is worked out once for this many samples. A span holds a whole number. */
    private static final int BLOCK = 16;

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
        float[] absorbed = new float[kept.length / BLOCK];
        float[] noise = new float[kept.length / BLOCK];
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
        for (int block = 0; block < absorbed.length; block++) {
            int from = block * BLOCK;
            float share = 1 - Math.min(MAX_ABSORBED, absorbed[block]);
            Arrays.fill(kept, from, from + BLOCK, share);
            Arrays.fill(restoring, from, from + BLOCK, (float) (1 / Math.sqrt(share)));
            Arrays.fill(maxWeights, from, from + BLOCK, 1 / (noiseFloor + noise[block] + Float.MIN_NORMAL));
        }
    }

    /** A packet's paths spread its start and its end over about the lead's length. */
    private void addPacket(float[] sums, long lag, float value) {
        int lead = geometry.leadSamples();
        for (int block = 0; block < sums.length; block++) {
            long sinceStart = (long) block * BLOCK + BLOCK / 2 - lag - lead;
            long inside = Math.min(sinceStart, geometry.packetSamples() + lead - sinceStart);
            sums[block] += value * Math.max(0, Math.min(lead, inside)) / lead;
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
