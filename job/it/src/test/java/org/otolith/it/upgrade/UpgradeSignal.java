package org.otolith.it.upgrade;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/**
 * What the job of {@link UpgradeIT} hears: collisions of two loud packets over a faint one, which shows only in the
 * second pass. Stored state holds its first part, so it never changes, and owes nothing to the simulator.
 */
final class UpgradeSignal {
    static final int COLLISIONS = 8;
    static final List<Integer> USERS = List.of(1, 2, 3);

    private static final int RATE_HZ = 96_000;
    private static final int BLOCK_SAMPLES = RATE_HZ / 10;
    private static final int BLOCKS = 50;
    private static final float NOISE_RMS = 0.002f;
    private static final float[] AMPLITUDES = {0.25f, 0.2f, 0.03f};

    // Every arrival is 10 ms or more from a step of the ids, which come each 75 ms.
    private static final int[] FIRST_ARRIVALS_MS = {165, 200, 180};
    private static final int COLLISION_PERIOD_MS = 600;
    private static final int HYDROPHONE_DELAY_MS = 10;

    /** So that one cut of the topic finds two hydrophones at different points of a collision. */
    private static final int LAG_BLOCKS = 2;

    private static final double TONE_HZ = 33_100;

    /** What a user sends in a collision. */
    interface Traffic {
        Payload payload(int collision, int user);
    }

    private UpgradeSignal() {}

    /** With random payloads and no tone. */
    static List<Block> blocks(List<String> hydrophones) {
        Random random = new Random(1);
        byte[][][] payloads = new byte[COLLISIONS][USERS.size()][Profile.DEFAULT.payloadBytes()];
        Arrays.stream(payloads).flatMap(Arrays::stream).forEach(random::nextBytes);
        return blocks(hydrophones, 0, (collision, user) -> Payload.of(payloads[collision][USERS.indexOf(user)]));
    }

    /** The hydrophones' blocks in turn, as they lie in the topic. */
    static List<Block> blocks(List<String> hydrophones, float toneAmplitude, Traffic traffic) {
        List<Block> blocks = new ArrayList<>();
        for (int h = 0; h < hydrophones.size(); h++) {
            Origin origin = new Origin(hydrophones.get(h), "run", Instant.parse("2026-03-01T12:00:00Z"), null);
            float[] samples = samples(h, toneAmplitude, traffic);
            for (int from = 0; from < samples.length; from += BLOCK_SAMPLES) {
                int to = from + BLOCK_SAMPLES;
                blocks.add(new Block(
                        origin,
                        from,
                        RATE_HZ,
                        SampleEncoding.INT16,
                        SampleEncoding.toInt16(Arrays.copyOfRange(samples, from, to)),
                        to == samples.length));
            }
        }
        blocks.sort(Comparator.comparingLong(block -> block.firstSample() / BLOCK_SAMPLES
                + LAG_BLOCKS * hydrophones.indexOf(block.origin().hydrophone())));
        return blocks;
    }

    private static float[] samples(int hydrophone, float toneAmplitude, Traffic traffic) {
        Random noise = new Random(100 + hydrophone);
        float[] samples = new float[BLOCKS * BLOCK_SAMPLES];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = NOISE_RMS * (float) noise.nextGaussian();
            samples[i] += toneAmplitude * (float) StrictMath.sin(2 * Math.PI * TONE_HZ * i / RATE_HZ);
        }
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, RATE_HZ);
        for (int collision = 0; collision < COLLISIONS; collision++) {
            for (int u = 0; u < USERS.size(); u++) {
                float[] packet = transmitter.passband(USERS.get(u), traffic.payload(collision, USERS.get(u)));
                int atMs = FIRST_ARRIVALS_MS[u] + collision * COLLISION_PERIOD_MS + hydrophone * HYDROPHONE_DELAY_MS;
                for (int i = 0; i < packet.length; i++) {
                    samples[atMs * (RATE_HZ / 1000) + i] += AMPLITUDES[u] * packet[i];
                }
            }
        }
        return samples;
    }

    /** All but the measurements, which a better receiver may change. */
    static String identity(Packet packet) {
        return "packet %s %s %s %s %s"
                .formatted(
                        packet.getId(),
                        packet.getHydrophone(),
                        packet.getUser(),
                        Packets.payload(packet).hex(),
                        nearestMilli(packet.getTime()));
    }

    static String identity(Transmission sent) {
        return "transmission %s %s %s %s %s heard by %s"
                .formatted(
                        sent.getId(),
                        sent.getArray(),
                        sent.getUser(),
                        Packets.payload(sent.getPayload()).hex(),
                        nearestMilli(sent.getTime()),
                        sent.getReceptions().size());
    }

    private static Instant nearestMilli(Instant time) {
        return time.plusNanos(500_000).truncatedTo(ChronoUnit.MILLIS);
    }
}
