package org.otolith.modem.detect;

import java.util.BitSet;
import java.util.OptionalInt;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

/**
 * Says where in a window a packet can arrive, from the power alone. A packet that can be decoded keeps the power over
 * the noise while it lasts, so a lull rules out every arrival that would cover it. That leaves a few milliseconds
 * around a lone packet's start, and every delay where packets never stop. It holds the last window that it has read.
 */
final class EnergyGate {
    /** Power is summed, and arrivals are told apart, in blocks of this many samples. */
    static final int BLOCK = Kernels.WalshSearch.DELAYS;

    /** The noise is read off the quietest run of this many blocks. Fewer fit between packets, and vary more. */
    private static final int QUIET_BLOCKS = 8;

    /** What the quietest such run in a second of noise comes to, against the mean. */
    private static final float QUIETEST_OVER_MEAN = 0.8f;

    /** The least Es/N0 looked for, for each unit of code rate: at rate 1/3, −3.5 dB. Few under −2 dB decode. */
    private static final float MIN_SNR_PER_RATE = 1.35f;

    /** A lull lies this many standard deviations under such a packet. Fewer rule out more, and lose faint packets. */
    private static final double DEVIATIONS = 2.5;

    /** The lengths of lull that are looked for. A longer one need not be as deep. */
    private static final int[] LULL_BLOCKS = {4, 8, 16};

    /** A packet may fade for this share of its length, and still be found. More delays every packet. */
    private static final float FADE_SHARE = 1 / 3f;

    /** The window is read from this share of a span before it. More keeps more baseband in the state. */
    private static final float BEFORE_SHARE = 3 / 8f;

    private final Algebra algebra;
    private final float faintest;
    private final int blocksBefore;
    private final int hopBlocks;

    /** The blocks that an arrival covers whole, from the one after its own. */
    private final int packetBlocks;

    private final int fadeBlocks;

    private final ComplexArray samples;
    private final float[] power;

    private final int blocks;

    /** The running sum of the blocks' mean power. */
    private final double[] sums;

    /** The blocks that lie in a lull, and those that a packet cannot start with, since it would cover one whole. */
    private final BitSet inLull = new BitSet();

    private final BitSet ruledOut = new BitSet();
    private final int[] loudBefore;

    EnergyGate(Profile profile, Algebra algebra) {
        Geometry geometry = Geometry.of(profile);
        this.algebra = algebra;
        faintest = 1 + MIN_SNR_PER_RATE / profile.code().outputs();
        blocksBefore = (int) (BEFORE_SHARE * geometry.spanSamples()) / BLOCK;
        hopBlocks = (geometry.hopSamples() + BLOCK - 1) / BLOCK;
        packetBlocks = geometry.packetSamples() / BLOCK - 1;
        fadeBlocks = (int) (FADE_SHARE * packetBlocks);
        samples = new ComplexArray((blocksBefore + fadeBlocks) * BLOCK + geometry.spanSamples());
        power = new float[samples.length()];
        blocks = samples.length() / BLOCK;
        sums = new double[blocks + 1];
        loudBefore = new int[blocks + 1];
    }

    /** The samples that it looks at, from a window's start. */
    SampleRange reads() {
        return new SampleRange((long) -blocksBefore * BLOCK, samples.length() - (long) blocksBefore * BLOCK);
    }

    /** Takes a window, and returns the power of its quietest run. Where it has no samples, that is 0. */
    float read(Baseband baseband, long start) {
        baseband.read(start + reads().from(), samples);
        algebra.power(samples, power);
        for (int block = 0; block < blocks; block++) {
            float sum = 0;
            for (int i = block * BLOCK; i < (block + 1) * BLOCK; i += 4) {
                sum += (power[i] + power[i + 1]) + (power[i + 2] + power[i + 3]);
            }
            sums[block + 1] = sums[block] + sum / BLOCK;
        }
        return quietest(0, blocks);
    }

    /** The power of the quietest run in all of a baseband. */
    float quietestOf(Baseband baseband) {
        float quietest = Float.MAX_VALUE;
        for (long at = baseband.start(); at < baseband.end(); at += samples.length() - QUIET_BLOCKS * BLOCK) {
            read(baseband, at - reads().from());
            quietest = Math.min(quietest, quietest(0, (int) Math.min(blocks, (baseband.end() - at) / BLOCK)));
        }
        return quietest;
    }

    private float quietest(int from, int to) {
        double least = Float.MAX_VALUE;
        for (int block = from; block + QUIET_BLOCKS <= to; block++) {
            double mean = mean(block, QUIET_BLOCKS);
            least = mean < least ? mean : least;
        }
        return (float) least;
    }

    /** The hop's blocks in which a packet can arrive, given the quietest run lately. With 0, only silence has none. */
    BitSet open(float quietest) {
        markLulls(faintest * quietest / QUIETEST_OVER_MEAN);
        BitSet open = new BitSet();
        for (int block = 0; block < hopBlocks && sums[blocks] > 0; block++) {
            int first = blocksBefore + block + 1;
            if (!ruledOut.get(first) || mayFade(first)) {
                open.set(block);
            }
        }
        return open;
    }

    /** An arrival that covers a short lull may be a packet that fades, unless one beside it explains the power. */
    private boolean mayFade(int first) {
        boolean may = quietBlocks(first) <= fadeBlocks;
        for (int other = Math.max(0, first - fadeBlocks); may && other <= first + fadeBlocks; other++) {
            may = quietBlocks(other) > 1;
        }
        return may;
    }

    /** Of those that a packet covers from this one on. What lies past the window counts as quiet. */
    private int quietBlocks(int first) {
        return packetBlocks
                - (loudBefore[Math.min(blocks, first + packetBlocks)] - loudBefore[Math.min(blocks, first)]);
    }

    /** Of those blocks, the one across which the power rises most, if by this factor and to stay. */
    OptionalInt steepestRise(BitSet among, float factor) {
        OptionalInt steepest = OptionalInt.empty();
        double most = factor;
        int run = Math.min(QUIET_BLOCKS, Math.min(blocksBefore, packetBlocks));
        for (int block = among.nextSetBit(0); block >= 0; block = among.nextSetBit(block + 1)) {
            double rise = mean(blocksBefore + block + 1, run) / mean(blocksBefore + block - run, run);
            if (rise > most && quietBlocks(blocksBefore + block + 1) <= 1) {
                most = rise;
                steepest = OptionalInt.of(block);
            }
        }
        return steepest;
    }

    private void markLulls(float packetPower) {
        inLull.clear();
        ruledOut.clear();
        for (int length : LULL_BLOCKS) {
            double symbols = (double) length * BLOCK / Geometry.SAMPLES_PER_SYMBOL;
            double limit = length * packetPower * Math.exp(-DEVIATIONS / Math.sqrt(symbols));
            for (int block = 0; block + length <= blocks && length <= packetBlocks; block++) {
                int first = block;
                while (block + length <= blocks && sums[block + length] - sums[block] < limit) {
                    block++;
                }
                if (block > first) {
                    inLull.set(first, block - 1 + length);
                    ruledOut.set(Math.max(0, first + length - packetBlocks), block);
                }
            }
        }
        for (int block = 0; block < blocks; block++) {
            loudBefore[block + 1] = loudBefore[block] + (inLull.get(block) ? 0 : 1);
        }
    }

    private double mean(int firstBlock, int count) {
        return (sums[firstBlock + count] - sums[firstBlock]) / count;
    }
}
