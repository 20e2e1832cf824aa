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
 * Says where in a window a packet can start, from the power alone. A packet that can be decoded keeps the power above
 * the noise while it lasts. So no packet can start where it would cover a quiet interval. Around a lone packet that
 * leaves a few milliseconds to search. Where packets never stop, it leaves every delay.
 */
final class EnergyGate {
    /** Power is summed, and arrivals are told apart, in blocks of this many samples. */
    static final int BLOCK = Kernels.WalshSearch.DELAYS;

    /** The noise is read off the quietest interval of this many blocks. Fewer fit between packets, and vary more. */
    private static final int FLOOR_BLOCKS = 8;

    /** What the quietest such interval in a second of noise comes to, against the mean. */
    private static final float QUIETEST_OVER_MEAN = 0.8f;

    /** The least Es/N0 looked for, for each unit of code rate: at rate 1/3, −3.5 dB. Few under −2 dB decode. */
    private static final float MIN_SNR_PER_RATE = 1.35f;

    /**
     * A quiet interval lies this many standard deviations under such a packet. Fewer rule out more, and lose faint
     * packets.
     */
    private static final double DEVIATIONS = 2.5;

    /** The lengths of quiet interval that are looked for, in blocks. A longer one need not be as deep. */
    private static final int[] QUIET_LENGTHS = {4, 8, 16};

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
    }

    /** The samples that it looks at, from a window's start. */
    SampleRange reads() {
        return new SampleRange((long) -blocksBefore * BLOCK, samples.length() - (long) blocksBefore * BLOCK);
    }

    Window read(Baseband baseband, long start) {
        baseband.read(start + reads().from(), samples);
        algebra.power(samples, power);
        double[] sums = new double[blocks + 1];
        for (int block = 0; block < blocks; block++) {
            float sum = 0;
            for (int i = block * BLOCK; i < (block + 1) * BLOCK; i += 4) {
                sum += (power[i] + power[i + 1]) + (power[i + 2] + power[i + 3]);
            }
            sums[block + 1] = sums[block] + sum / BLOCK;
        }
        return new Window(sums);
    }

    /** The power of the quietest interval in all of a baseband. */
    float noiseFloorOf(Baseband baseband) {
        float floor = Float.MAX_VALUE;
        for (long at = baseband.start(); at < baseband.end(); at += samples.length() - FLOOR_BLOCKS * BLOCK) {
            int filled = (int) Math.min(blocks, (baseband.end() - at) / BLOCK);
            floor = Math.min(floor, read(baseband, at - reads().from()).noiseFloor(filled));
        }
        return floor;
    }

    /** The power of one window, block by block. */
    final class Window {
        /** The running sum of the blocks' mean power. */
        private final double[] sums;

        private Window(double[] sums) {
            this.sums = sums;
        }

        /** The power of its quietest interval. Where it has no samples, that is 0. */
        float noiseFloor() {
            return noiseFloor(blocks);
        }

        private float noiseFloor(int endBlock) {
            double least = Float.MAX_VALUE;
            for (int block = 0; block + FLOOR_BLOCKS <= endBlock; block++) {
                double mean = mean(block, FLOOR_BLOCKS);
                least = mean < least ? mean : least;
            }
            return (float) least;
        }

        /** Over a floor of 0, nothing is quiet, so only digital silence is ruled out. */
        Gated gate(float noiseFloor) {
            float packetPower = faintest * noiseFloor / QUIETEST_OVER_MEAN;
            BitSet quiet = new BitSet();
            BitSet ruledOut = new BitSet();
            for (int length : QUIET_LENGTHS) {
                double symbols = (double) length * BLOCK / Geometry.SAMPLES_PER_SYMBOL;
                double limit = length * packetPower * Math.exp(-DEVIATIONS / Math.sqrt(symbols));
                for (int block = 0; block + length <= blocks && length <= packetBlocks; block++) {
                    int first = block;
                    while (block + length <= blocks && sums[block + length] - sums[block] < limit) {
                        block++;
                    }
                    if (block > first) {
                        quiet.set(first, block - 1 + length);
                        ruledOut.set(Math.max(0, first + length - packetBlocks), block);
                    }
                }
            }
            return new Gated(this, quiet, ruledOut);
        }

        private double mean(int firstBlock, int count) {
            return (sums[firstBlock + count] - sums[firstBlock]) / count;
        }
    }

    /** A window, held against a noise floor. */
    final class Gated {
        /** The hop's blocks in which a packet can arrive. */
        final BitSet open = new BitSet();

        final Window window;
        private final int[] loudBefore = new int[blocks + 1];

        private Gated(Window window, BitSet quiet, BitSet ruledOut) {
            this.window = window;
            for (int block = 0; block < blocks; block++) {
                loudBefore[block + 1] = loudBefore[block] + (quiet.get(block) ? 0 : 1);
            }
            for (int block = 0; block < hopBlocks && window.sums[blocks] > 0; block++) {
                int first = blocksBefore + block + 1;
                open.set(block, !ruledOut.get(first) || mayFade(first));
            }
        }

        /** The open block across which the power rises most, if it rises by this factor and stays up. */
        OptionalInt steepestRise(float factor) {
            OptionalInt steepest = OptionalInt.empty();
            double most = factor;
            int count = Math.min(FLOOR_BLOCKS, Math.min(blocksBefore, packetBlocks));
            for (int block = open.nextSetBit(0); block >= 0; block = open.nextSetBit(block + 1)) {
                int at = blocksBefore + block;
                double rise = window.mean(at + 1, count) / window.mean(at - count, count);
                if (rise > most && quietBlocks(at + 1) <= 1) {
                    most = rise;
                    steepest = OptionalInt.of(block);
                }
            }
            return steepest;
        }

        /** A packet that covers a short quiet interval may be fading, unless one beside it explains the power. */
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
    }
}
