package org.otolith.cli.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.otolith.engine.site.Place;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.format.WavWriter;

/**
 * Four recorders on clocks of their own, three beacons and four tags that swim. At one recorder an echo is louder than
 * each direct path. Users 1 to 3 are the beacons.
 */
public final class TaggedSite {
    public static final Instant START = Instant.parse("2026-03-01T12:00:00Z");
    public static final int BEACONS = 3;
    public static final int PAUSED_MESSAGES = 10;

    private static final int NODES = 7;
    private static final int RATE_HZ = 96_000;
    private static final double SOUND_MPS = 1480;
    private static final double EVERY_S = 2.1;
    private static final double TAG_DEPTH_M = 9;
    private static final List<Place> HYDROPHONES =
            List.of(new Place(0, 0, 5), new Place(120, 5, 6), new Place(115, 90, 4), new Place(-5, 100, 7));
    private static final double[] CLOCKS_AHEAD_S = {0, 0.21, -0.13, 0.08};
    private static final double[] DRIFTS = {0, 20e-6, -15e-6, 8e-6};
    private static final float DIRECT = 0.03f;
    private static final int ECHO_SAMPLES = 70;

    private TaggedSite() {}

    public static Place placeOf(int user, double timeS) {
        double angle = user <= BEACONS ? 2.0 * user : user + timeS / 40;
        return new Place(58 + 35 * Math.cos(angle), 48 + 30 * Math.sin(angle), user <= BEACONS ? 15 : TAG_DEPTH_M);
    }

    /** The number of messages that all nodes send. */
    public static int messages(int seconds) {
        return (int) ((seconds - 1.5) / EVERY_S * NODES);
    }

    /** Writes a folder {@code cards}, and returns the config file. */
    public static Path write(Path folder, int seconds) throws IOException {
        return write(folder, seconds, DIRECT);
    }

    /** With this amplitude of the direct paths at the last hydrophone. */
    public static Path write(Path folder, int seconds, float lastDirect) throws IOException {
        return write(folder, seconds, lastDirect, message -> true);
    }

    /** Without the {@link #PAUSED_MESSAGES} around the middle, so that samples can be cut there between messages. */
    public static Path writeWithPause(Path folder, int seconds) throws IOException {
        int resumes = (int) (seconds / 2.0 / EVERY_S * NODES) + 1;
        return write(folder, seconds, DIRECT, message -> message < resumes - PAUSED_MESSAGES || message >= resumes);
    }

    private static Path write(Path folder, int seconds, float lastDirect, IntPredicate isSent) throws IOException {
        Path cards = Files.createDirectories(folder.resolve("cards"));
        for (int hydrophone = 0; hydrophone < HYDROPHONES.size(); hydrophone++) {
            try (WavWriter wav =
                    new WavWriter(cards.resolve("h%s_20260301_120000.wav".formatted(hydrophone)), RATE_HZ, 1)) {
                wav.write(List.of(samples(hydrophone, seconds, hydrophone == 3 ? lastDirect : DIRECT, isSent)));
            }
        }
        StringBuilder yaml = new StringBuilder("site:\n  depth-m: 20\n  hydrophones:\n");
        for (int hydrophone = 0; hydrophone < HYDROPHONES.size(); hydrophone++) {
            yaml.append(station("h" + hydrophone, HYDROPHONES.get(hydrophone)));
        }
        yaml.append("  beacons:\n");
        IntStream.rangeClosed(1, BEACONS).forEach(user -> yaml.append(station("node-" + user, placeOf(user, 0))));
        yaml.append("layouts: {tag: [{name: depth, type: uint8, scale: 0.1}]}\nnodes:\n");
        IntStream.rangeClosed(1, NODES)
                .forEach(user -> yaml.append("  - {user: %s, name: node-%s%s}\n"
                        .formatted(user, user, user <= BEACONS ? "" : ", layout: tag, depth-field: depth")));
        return Files.writeString(folder.resolve("otolith.yaml"), yaml);
    }

    private static String station(String name, Place place) {
        return "    - {name: %s, east-m: %s, north-m: %s, depth-m: %s}\n"
                .formatted(name, place.eastM(), place.northM(), place.depthM());
    }

    private static float[] samples(int hydrophone, int seconds, float direct, IntPredicate isSent) {
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, RATE_HZ);
        Random noise = new Random(hydrophone);
        float[] samples = new float[seconds * RATE_HZ];
        for (int i = 0; i < samples.length; i++) {
            samples[i] = 0.01f * (float) noise.nextGaussian();
        }
        Random payloads = new Random(1);
        for (int message = 0; message < messages(seconds); message++) {
            int user = 1 + message % NODES;
            double sentS = 0.5 + message * EVERY_S / NODES;
            byte[] data = new byte[Profile.DEFAULT.payloadBytes()];
            payloads.nextBytes(data);
            data[0] = (byte) (10 * TAG_DEPTH_M);
            float[] packet = transmitter.passband(user, Payload.of(data));
            double heardS = sentS + placeOf(user, sentS).distanceM(HYDROPHONES.get(hydrophone)) / SOUND_MPS;
            int first = (int) Math.round(RATE_HZ * (CLOCKS_AHEAD_S[hydrophone] + heardS * (1 + DRIFTS[hydrophone])))
                    - transmitter.leadSamples();
            for (int i = 0; isSent.test(message) && i < packet.length; i++) {
                samples[first + i] += direct * packet[i];
                samples[first + i + ECHO_SAMPLES * user] += direct * (hydrophone == 1 ? 3 : 0.3f) * packet[i];
            }
        }
        return samples;
    }
}
