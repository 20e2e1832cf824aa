package org.otolith.cli.support;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;
import org.otolith.recording.format.WavWriter;

/** A recording in which each second has a packet of user 1, and one of user 7, whose clock is 2,600 ppm fast. */
public final class FaultySite {
    private static final int RATE_HZ = 96_000;

    /** Samples that are made for this rate, and played at the other, come 2,600 ppm too fast. */
    private static final int FAST_RATE_HZ = 95_750;

    private FaultySite() {}

    public static Path write(Path file, int seconds, long seed) throws IOException {
        Random random = new Random(seed);
        Transmitter good = new Transmitter(Profile.DEFAULT, RATE_HZ);
        Transmitter fast = new Transmitter(Profile.DEFAULT, FAST_RATE_HZ);
        try (WavWriter wav = new WavWriter(file, RATE_HZ, 1)) {
            for (int second = 0; second < seconds; second++) {
                float[] samples = new float[RATE_HZ];
                for (int i = 0; i < samples.length; i++) {
                    samples[i] = 0.01f * (float) random.nextGaussian();
                }
                add(good.passband(1, payload(random)), samples, RATE_HZ / 5);
                add(fast.passband(7, payload(random)), samples, RATE_HZ * 3 / 5);
                wav.write(List.of(samples));
            }
        }
        return file;
    }

    private static Payload payload(Random random) {
        byte[] bytes = new byte[Profile.DEFAULT.payloadBytes()];
        random.nextBytes(bytes);
        return Payload.of(bytes);
    }

    private static void add(float[] packet, float[] samples, int first) {
        for (int i = 0; i < packet.length; i++) {
            samples[first + i] += 0.1f * packet[i];
        }
    }
}
