package org.otolith.modem.loss;

import java.util.Optional;
import java.util.stream.IntStream;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.setting.Geometry;

/** Finds where the power rises and stays up for a packet's length. Clicks are too short to count. */
public record BurstDetector(Geometry geometry, Algebra algebra) {
    /** The power rises by this factor (5 dB of SNR). Less searches more bursts that are not packets. */
    private static final float RISE = 4;

    /** Each of this many parts of the packet must be loud. More refuses longer clicks, and packets that fade. */
    private static final int PARTS = 4;

    /** A packet has this many blocks, whose powers are compared. */
    private static final int PACKET_BLOCKS = 36;

    /** The noise is read off the quieter of two intervals of this many blocks, just before the rise. */
    private static final int BEFORE_BLOCKS = 4;

    /**
     * A rise of the power.
     *
     * @param ends whether the power falls again half a packet after a packet would end
     */
    public record Burst(long sample, float power, float powerBefore, boolean ends) {}

    /** A burst's start is known to within this. */
    public int blockSamples() {
        return geometry.packetSamples() / PACKET_BLOCKS;
    }

    /** The first burst that starts in a range. It reads from a quarter of a packet before that to two packets after. */
    public Optional<Burst> first(Baseband baseband, SampleRange starts) {
        int block = blockSamples();
        long firstBlock = -Math.floorDiv(-starts.from(), block);
        int count = (int) (-Math.floorDiv(-starts.to(), block) - firstBlock);
        if (count <= 0) {
            return Optional.empty();
        }
        double[] sums = runningPower(
                baseband, (firstBlock - 2 * BEFORE_BLOCKS) * block, 2 * BEFORE_BLOCKS + count + PACKET_BLOCKS, block);
        int part = (PACKET_BLOCKS - 2) / PARTS;
        for (int at = 2 * BEFORE_BLOCKS; at < 2 * BEFORE_BLOCKS + count; at++) {
            double before = Math.min(
                    mean(sums, at - 2 * BEFORE_BLOCKS, BEFORE_BLOCKS), mean(sums, at - BEFORE_BLOCKS, BEFORE_BLOCKS));
            double during = Math.min(mean(sums, at + 1, 1), mean(sums, at + 2, 1));
            for (int i = 0; i < PARTS && during > RISE * before; i++) {
                during = Math.min(during, mean(sums, at + 1 + i * part, part));
            }
            if (during > RISE * before) {
                long sample = (firstBlock + at - 2 * BEFORE_BLOCKS + 1) * block;
                float power = medianPower(baseband, sample, geometry.packetSamples());
                float after =
                        medianPower(baseband, sample + 3L * geometry.packetSamples() / 2, geometry.packetSamples() / 4);
                return Optional.of(new Burst(sample, power, (float) before, after < power / 2));
            }
        }
        return Optional.empty();
    }

    /** The median of the blocks' powers, which clicks do not raise. */
    float medianPower(Baseband baseband, long from, int samples) {
        int block = blockSamples();
        double[] sums = runningPower(baseband, from, samples / block, block);
        return (float) IntStream.range(0, sums.length - 1)
                .mapToDouble(at -> mean(sums, at, 1))
                .sorted()
                .toArray()[(sums.length - 1) / 2];
    }

    private double[] runningPower(Baseband baseband, long from, int blocks, int block) {
        ComplexArray samples = baseband.slice(from, blocks * block);
        float[] power = samples.re;
        algebra.power(samples, power);
        double[] sums = new double[blocks + 1];
        for (int at = 0; at < blocks; at++) {
            float sum = 0;
            for (int i = at * block; i < (at + 1) * block; i++) {
                sum += power[i];
            }
            sums[at + 1] = sums[at] + sum / block;
        }
        return sums;
    }

    private static double mean(double[] sums, int first, int count) {
        return (sums[first + count] - sums[first]) / count;
    }
}
