package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.kernel.Kernels;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

/** What {@code decode} says of a dead channel and of resampled input. */
class FaultyInputTest {
    private static final int SAMPLES = 1 << 18;

    private final Scene scene = new Scene(Scenario.randomAccess(2, 0.3), 2, 1);
    private final float[] healthy = scene.signal(0).read(SAMPLES);

    @TempDir
    private Path folder;

    private Path record(float[]... channels) throws IOException {
        Path file = folder.resolve("pier.wav");
        try (WavWriter wav = new WavWriter(file, scene.sampleRateHz(), channels.length)) {
            wav.write(List.of(channels));
        }
        return file;
    }

    @Test
    void deadChannelsAreNamedThoughAnotherDecodes() throws IOException {
        float[] offset = new float[SAMPLES];
        Arrays.fill(offset, 0.4f);
        Path report = folder.resolve("report.html");
        Outcome decoded =
                Outcome.of("decode", record(new float[SAMPLES], healthy, offset), "--users", "1-2", "--report", report);

        assertThat(decoded.out()).contains("pier-ch1");
        assertThat(decoded.err())
                .containsPattern("pier-ch0 is dead .* digital silence")
                .containsPattern("pier-ch2 is dead .* stuck at one value")
                .doesNotContain("ch1", "Notched");
        assertThat(Files.readString(report)).contains("pier-ch0 is dead");
    }

    @Test
    void resampledInputIsNamedAndItsSpursAreNoMachines() throws IOException {
        ComplexArray sound = new ComplexArray(SAMPLES);
        System.arraycopy(healthy, 0, sound.re, 0, SAMPLES);
        Fft fft = Kernels.best().fft(SAMPLES);
        fft.forward(sound);
        int edge = (int) (24_000L * SAMPLES / scene.sampleRateHz());
        Arrays.fill(sound.re, edge, SAMPLES - edge, 0);
        Arrays.fill(sound.im, edge, SAMPLES - edge, 0);
        fft.inverse(sound);
        for (int i = 0; i < SAMPLES; i++) {
            // A resampler leaves a faint image of a loud tone at 17 kHz, mirrored about 24 kHz.
            sound.re[i] += (float) (1e-4 * Math.sin(2 * Math.PI * 31_000 * i / scene.sampleRateHz()));
        }

        assertThat(Outcome.of("decode", record(sound.re), "--users", "1-2").err())
                .containsPattern("pier has no sound above about 2[34] kHz.*resampled")
                .doesNotContain("Notched", "--profile");
    }

    @Test
    void transmitsOwnFileHasNoFault() {
        Path file = folder.resolve("sent.wav");
        Outcome.of("transmit", "-o", file, "--gap", 11, "hello").lines();
        assertThat(Outcome.of("decode", file, "--users", 1).err())
                .contains("Packets: 1 ")
                .doesNotContain("otolith:");
    }
}
