package org.otolith.modem.baseband;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.setting.Geometry;

/**
 * Step 1, equation 3: estimates the power of noise and interference at each sample of a span. Every later step weights
 * a sample by the inverse of that power, so clicks and the overlapped part of a packet count for little. It assumes
 * that the power changes slowly, except at packets' edges and at clicks.
 */
public final class LocalPower {
    // Lengths are in symbols, since each symbol brings one independent sample of the noise in any profile.

    /** The power is summed in blocks of this length. Shorter places an edge better, and costs more. */
    private static final int BLOCK_SYMBOLS = 8;

    /** The wide mean reaches this far on each side. Further is steadier, and slower to follow a change. */
    private static final int WIDE_SYMBOLS = 160;

    /** The near mean, which serves at an edge. Further is steadier, and blurs the edge. */
    private static final int NEAR_SYMBOLS = 32;

    /** Where the two differ by this factor, there is an edge. Less finds fainter edges, and some in plain noise. */
    private static final float EDGE_RATIO = 2.5f;

    /**
     * A block with this many times the median of five holds a click, which must not raise its neighbours' estimate.
     * Less clips plain noise too.
     */
    private static final float CLICK_BLOCK_RATIO = 2.5f;

    /**
     * Noise alone, over a click's five samples, seldom passes this many times its mean. Less weighs out good samples.
     */
    private static final float CLICK_RATIO = 2.5f;

    /** Clicks are looked for only beside a block this many times the level. More saves time, and misses faint ones. */
    private static final float CLICK_SEARCH_RATIO = 1.5f;

    /**
     * No sample weighs more than this many times the span's typical one, lest digital silence outweigh all. Less wastes
     * the quiet beside a loud packet.
     */
    private static final float MAX_WEIGHT_RATIO = 50;

    private static final int BLOCK = Geometry.SAMPLES_PER_SYMBOL * BLOCK_SYMBOLS;

    private final Algebra algebra;
    private final float[] power;
    private final float[] blocks;
    private final double[] sums;
    private final float[] smooth;

    public LocalPower(int samples, Algebra algebra) {
        this.algebra = algebra;
        power = new float[samples];
        blocks = new float[samples / BLOCK];
        sums = new double[samples / BLOCK + 1];
        smooth = new float[samples / BLOCK];
    }

    /** The next length that a span may have. */
    public static int roundUp(int samples) {
        return (samples + BLOCK - 1) / BLOCK * BLOCK;
    }

    /** Fills {@code weights} with the inverse of the power. */
    public void weigh(ComplexArray span, float[] weights) {
        algebra.power(span, power);
        smoothBlocks();
        int last = blocks.length - 1;
        for (int b = 0; b < blocks.length; b++) {
            float level = smooth[b];
            Arrays.fill(weights, b * BLOCK, (b + 1) * BLOCK, 1 / level);
            // Five samples cannot stand out unless their block or a neighbour is above the level.
            float loud = CLICK_SEARCH_RATIO * level;
            if (blocks[b] > loud || blocks[Math.max(b - 1, 0)] > loud || blocks[Math.min(b + 1, last)] > loud) {
                weighClicks(b * BLOCK, level, weights);
            }
        }
    }

    private void weighClicks(int first, float level, float[] weights) {
        int last = power.length - 1;
        float twoBefore = power[Math.max(first - 2, 0)];
        float before = power[Math.max(first - 1, 0)];
        float own = power[first];
        float after = power[first + 1];
        for (int i = first; i < first + BLOCK; i++) {
            float twoAfter = power[Math.min(i + 2, last)];
            float excess = 0.2f * (twoBefore + before + own + after + twoAfter) - CLICK_RATIO * level;
            if (excess > level) {
                weights[i] = 1 / excess;
            }
            twoBefore = before;
            before = own;
            own = after;
            after = twoAfter;
        }
    }

    private void smoothBlocks() {
        int count = blocks.length;
        for (int b = 0; b < count; b++) {
            float sum = 0;
            for (int i = b * BLOCK; i < (b + 1) * BLOCK; i += 4) {
                sum += (power[i] + power[i + 1]) + (power[i + 2] + power[i + 3]);
            }
            blocks[b] = sum / BLOCK;
        }
        for (int b = 0; b < count; b++) {
            int first = Math.max(0, Math.min(b - 2, count - 5));
            sums[b + 1] = sums[b] + (count < 5 ? blocks[b] : clipped(b, first));
        }
        float floor = Math.max((float) sums[count] / count / MAX_WEIGHT_RATIO, 1e-30f);
        for (int b = 0; b < count; b++) {
            float near = meanAround(b, NEAR_SYMBOLS / BLOCK_SYMBOLS);
            float wide = meanAround(b, WIDE_SYMBOLS / BLOCK_SYMBOLS);
            boolean edge = near > EDGE_RATIO * wide || wide > EDGE_RATIO * near;
            smooth[b] = Math.max(floor, edge ? near : wide);
        }
    }

    private float meanAround(int block, int reach) {
        int from = Math.max(0, block - reach);
        int to = Math.min(blocks.length, block + reach + 1);
        return (float) (sums[to] - sums[from]) / (to - from);
    }

    private float clipped(int block, int first) {
        // Nearly always three of the five are loud enough, which spares the median's cost.
        int loud = 0;
        for (int other = first; other < first + 5 && loud < 3; other++) {
            loud += CLICK_BLOCK_RATIO * blocks[other] >= blocks[block] ? 1 : 0;
        }
        return loud >= 3 ? blocks[block] : CLICK_BLOCK_RATIO * medianOfFive(first);
    }

    private float medianOfFive(int first) {
        float a = blocks[first];
        float b = blocks[first + 1];
        float c = blocks[first + 2];
        float d = blocks[first + 3];
        // The least and the greatest of four cannot be the median of five.
        float low = Math.max(Math.min(a, b), Math.min(c, d));
        float high = Math.min(Math.max(a, b), Math.max(c, d));
        return Math.max(Math.min(low, high), Math.min(Math.max(low, high), blocks[first + 4]));
    }
}
