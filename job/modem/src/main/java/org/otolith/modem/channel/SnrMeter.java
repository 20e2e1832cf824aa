package org.otolith.modem.channel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.Geometry;

/**
 * Equation 18: measures a packet's level over the noise and over what is left of other packets. No fit follows all of a
 * packet's fading, so at sea most of the residual under a strong packet is its own residue, which is not noise.
 *
 * <p>The three are told apart by when they start and end. The residual's power over time is fitted as a steady noise
 * plus rectangles of one packet's length, a few for each arrival. The fit is a non-negative factorisation with the
 * Itakura-Saito divergence, which is the maximum likelihood for powers. It assumes a steady noise over half a second.
 */
public record SnrMeter(Geometry geometry, EchoRule echoes) {
    /** A packet's length in blocks. More place its edges better, and each is noisier. */
    private static final int PACKET_BLOCKS = 18;

    /** The fit reads this many packet lengths before and after the packet's start. */
    private static final int BEFORE_PACKETS = 2;

    private static final int AFTER_PACKETS = 3;

    /** Where an arrival's rectangles start, in blocks from its strongest path: early paths, fading, and the tail. */
    private static final int[] LAGS = {-3, -1, 0, 1, 3, 6, 11, 17};

    /** Their first guesses, as shares of its power. They decide between packets that start together. */
    private static final double[] SHARES = {1e-4, 3e-3, 0.03, 0.02, 0.01, 3e-3, 3e-4, 1e-4};

    private static final int ITERATIONS = 12;

    /** A block counts up to this many times the fit's power, so that a click does not. Less slows the fit. */
    private static final double CLICK_RATIO = 2;

    /** Outside the packet, a block this far over the fit is left out. It holds another segment's packet. */
    private static final double OUTLIER_RATIO = 4;

    /** A steady power between two blocks. */
    private static final class Rectangle {
        final int from;
        final int to;
        final boolean own;
        double power;

        Rectangle(int from, int to, boolean own, double power) {
            this.from = from;
            this.to = to;
            this.own = own;
            this.power = power;
        }
    }

    /**
     * The packet's SNR. Its decoded echoes count to its level.
     *
     * @param decoded the arrivals nearby that have decoded, the packet included
     * @param arrivals all nearby, decoded or not, without the false alarms
     * @param scale the residual's, against the packets' levels
     */
    public float snrDb(
            DecodedPacket packet,
            List<DecodedPacket> decoded,
            List<Candidate> arrivals,
            Baseband residual,
            float scale) {
        int block = geometry.packetSamples() / PACKET_BLOCKS;
        long first = packet.sample() - (long) block * BEFORE_PACKETS * PACKET_BLOCKS;
        double[] powers = blockPowers(residual, first, block);
        double quiet = Arrays.stream(powers).filter(power -> power > 0).min().orElse(Float.MIN_NORMAL);
        List<Rectangle> model = new ArrayList<>(List.of(new Rectangle(0, powers.length, false, 1.5 * quiet)));
        double level = 0;
        for (DecodedPacket arrival : decoded) {
            boolean own = echoes.areOneTransmission(packet, arrival);
            double power = arrival.measurements().power() * scale * scale;
            addArrival(model, Math.round((double) (arrival.sample() - first) / block), own, power);
            level += own ? power : 0;
        }
        for (Candidate arrival : arrivals) {
            if (decoded.stream().noneMatch(other -> other.candidate().equals(arrival))) {
                boolean own = echoes.inReach(packet.candidate(), arrival);
                addArrival(model, Math.round((double) (arrival.sample() - first) / block), own, 30 * quiet);
            }
        }
        for (int i = 0; i < ITERATIONS; i++) {
            improve(model, powers);
        }
        double residue = model.stream()
                .filter(part -> part.own)
                .mapToDouble(part -> part.power)
                .sum();
        model.removeIf(part -> part.own);
        // The harmonic mean is what the weighted receiver suffers from a packet that overlaps only in part.
        double meanWeight = Arrays.stream(
                        sum(model, powers.length), BEFORE_PACKETS * PACKET_BLOCKS, (BEFORE_PACKETS + 1) * PACKET_BLOCKS)
                .map(noise -> 1 / noise)
                .average()
                .orElseThrow();
        return (float) (10 * Math.log10(Math.min(PacketMeter.MAX_SNR, (level + residue) * meanWeight)));
    }

    /** A block that is not all there reads 0, and is left out of the fit. */
    private static double[] blockPowers(Baseband residual, long first, int block) {
        double[] powers = new double[(BEFORE_PACKETS + AFTER_PACKETS) * PACKET_BLOCKS];
        ComplexArray samples = residual.slice(first, powers.length * block);
        for (int at = 0; at < powers.length; at++) {
            boolean whole = samples.power(at * block) > 0 && samples.power((at + 1) * block - 1) > 0;
            powers[at] = whole ? samples.meanPower(at * block, (at + 1) * block) : 0;
        }
        return powers;
    }

    private static void addArrival(List<Rectangle> model, long atBlock, boolean own, double power) {
        int blocks = model.get(0).to;
        for (int i = 0; i < LAGS.length; i++) {
            long from = Math.max(0, atBlock + LAGS[i]);
            long to = Math.min(blocks, atBlock + LAGS[i] + PACKET_BLOCKS);
            if (from < to) {
                model.add(new Rectangle((int) from, (int) to, own, SHARES[i] * power));
            }
        }
    }

    private static double[] sum(List<Rectangle> model, int blocks) {
        double[] sum = new double[blocks];
        for (Rectangle part : model) {
            for (int at = part.from; at < part.to; at++) {
                sum[at] += part.power;
            }
        }
        return sum;
    }

    /** One multiplicative update. */
    private static void improve(List<Rectangle> model, double[] powers) {
        double[] fit = sum(model, powers.length);
        double[] seen = new double[powers.length + 1];
        double[] expected = new double[powers.length + 1];
        for (int at = 0; at < powers.length; at++) {
            boolean during = at >= BEFORE_PACKETS * PACKET_BLOCKS && at < (BEFORE_PACKETS + 1) * PACKET_BLOCKS;
            double weight = powers[at] > 0 && (during || powers[at] < OUTLIER_RATIO * fit[at]) ? 1 / fit[at] : 0;
            seen[at + 1] = seen[at] + weight * Math.min(CLICK_RATIO, powers[at] * weight);
            expected[at + 1] = expected[at] + weight;
        }
        for (Rectangle part : model) {
            double total = expected[part.to] - expected[part.from];
            part.power *= total > 0 ? (seen[part.to] - seen[part.from]) / total : 1;
        }
    }
}
