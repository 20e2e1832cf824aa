package org.otolith.modem.inspect;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/**
 * The range of a baseband that holds one packet with its echoes, and the powers around it.
 *
 * @param noisePower empty if the recording has no pause beside the packet
 * @param lateEchoPower what is still left of the echoes where the range ends
 */
record PacketWindow(int from, int to, OptionalDouble noisePower, double lateEchoPower) {
    /** Echoes are followed for this many packet lengths. More allows for a longer tail, and costs with its square. */
    static final int MAX_ECHO_PACKETS = 4;

    /** Nor for more than this many samples, which bounds the cost with long packets. */
    private static final int MAX_ECHO_SAMPLES = 8192;

    /** Room for the pulse's ends, in samples. */
    private static final int PULSE = 12;

    /** Powers are compared in blocks of this many samples. */
    private static final int BLOCK = 64;

    /** Echoes under this share of the packet's power (−45 dB) are not followed. */
    private static final double FAINTEST = 3e-5;

    /**
     * Chooses the window.
     *
     * @param free the first sample that is recorded, and that no earlier packet covers
     * @param onset a sample just before the first path
     * @param end the sample after the last symbol, by the strongest path
     * @param limit where the next packet starts, or the recording ends
     */
    static PacketWindow of(ComplexArray baseband, Geometry geometry, int free, int onset, int end, int limit) {
        int packet = geometry.packetSamples();
        OptionalDouble before = quietPower(baseband, Math.max(free, onset - packet), onset);
        OptionalDouble after = quietPower(baseband, Math.max(end + 2 * PULSE, limit - packet), limit);
        OptionalDouble noise =
                before.isEmpty() || after.orElse(Double.MAX_VALUE) < before.getAsDouble() ? after : before;
        double faint = Math.max(2 * noise.orElse(0), FAINTEST * baseband.meanPower(end - packet, end));
        int last = Math.min(limit, end + Math.min(MAX_ECHO_SAMPLES, MAX_ECHO_PACKETS * packet));
        int tail = 0;
        // A pause of a packet's length ends the tail.
        for (int lag = BLOCK; end + lag <= last && lag - tail <= packet; lag += BLOCK) {
            tail = baseband.meanPower(end + lag - BLOCK, end + lag) > faint ? lag : tail;
        }
        // Echoes under the noise would still read as distortion, so the tail is followed for twice as long.
        int to = Math.max(end + PULSE, Math.min(last, end + Math.max(packet / 4, 2 * tail)));
        int from = Math.min(Math.max(free, onset), end - packet - PULSE);
        double late = to - end < BLOCK + 2 * PULSE ? 0 : baseband.meanPower(to - BLOCK, to) - noise.orElse(0);
        return new PacketWindow(from, to - (to - from) % Geometry.SAMPLES_PER_SYMBOL, noise, Math.max(0, late));
    }

    ComplexArray slice(ComplexArray baseband) {
        return baseband.slice(from, to - from);
    }

    /** The mean power of the blocks that are not far over the median, so that clicks do not raise it. */
    private static OptionalDouble quietPower(ComplexArray baseband, int from, int to) {
        double[] powers = IntStream.range(0, Math.max(0, to - from) / BLOCK)
                .mapToDouble(block -> baseband.meanPower(to - (block + 1) * BLOCK, to - block * BLOCK))
                .sorted()
                .toArray();
        return Arrays.stream(powers)
                .filter(power -> power <= 2 * powers[powers.length / 2])
                .average();
    }
}
