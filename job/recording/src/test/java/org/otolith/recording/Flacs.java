package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;

/** Makes FLAC files with the reference encoder. */
final class Flacs {
    static final int FRAMES = 20_000;

    private Flacs() {}

    /** Tones, silence, noise and a coarse stretch, so that the encoder uses every kind of subframe. */
    static int[] samples(int channels, int bits) {
        RandomGenerator random = new SplittableRandom(bits);
        int[] samples = new int[FRAMES * channels];
        for (int i = 0; i < samples.length; i++) {
            int frame = i / channels;
            double tone = 0.7 * Math.sin(0.05 * frame)
                    + 0.2 * Math.sin(0.31 * frame) * (i % channels - frame / 1500 % 2) / channels
                    + 0.01 * random.nextDouble();
            double value = switch (frame / 2500) {
                case 2 -> 0.25;
                case 4 -> random.nextDouble(-1, 1);
                case 6 -> Math.floor(8 * tone) / 8;
                default -> tone;
            };
            samples[i] = (int) Math.floor(Math.scalb(value, bits - 1));
        }
        return samples;
    }

    static Path encode(Path folder, int channels, int bits, int rateHz, String options) throws Exception {
        ByteArrayOutputStream raw = new ByteArrayOutputStream();
        for (int sample : samples(channels, bits)) {
            IntStream.range(0, bits / 8).forEach(b -> raw.write(sample >> (8 * b)));
        }
        Files.write(folder.resolve("made.raw"), raw.toByteArray());
        String command = ("flac -s -f --lax --no-padding --force-raw-format --endian=little --sign=signed "
                        + "--channels=%s --bps=%s --sample-rate=%s %s made.raw")
                .formatted(channels, bits, rateHz, options);
        run(folder, command);
        return folder.resolve("made.flac");
    }

    /** The same WAV as FLAC, beside it. */
    static Path convert(Path wav, String options) throws Exception {
        run(wav.getParent(), "flac -s -f " + options + " " + wav.getFileName());
        return wav.resolveSibling(wav.getFileName().toString().replaceFirst("(?i)wav$", "flac"));
    }

    private static void run(Path folder, String command) throws Exception {
        Process flac;
        try {
            flac = new ProcessBuilder(command.split(" "))
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            assertThat(Boolean.getBoolean("otolith.requireTools"))
                    .as("flac is required")
                    .isFalse();
            System.err.println("Skipping a test that needs flac.");
            Assumptions.abort("This test needs flac.");
            return;
        }
        String said = new String(flac.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(flac.waitFor()).as(said).isZero();
    }

    static float[] channel(int channel, int channels, int bits) {
        int[] samples = samples(channels, bits);
        float[] scaled = new float[FRAMES];
        for (int i = 0; i < FRAMES; i++) {
            scaled[i] = Math.scalb((float) samples[i * channels + channel], 1 - bits);
        }
        return scaled;
    }
}
