package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;

/**
 * What a command did.
 *
 * @param status its exit status
 * @param out its standard output
 * @param err its standard error
 */
public record Outcome(int status, String out, String err) {
    /** Runs a command in this JVM. */
    public static Outcome of(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Otolith.execute(
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    /** The lines of standard output of a command that must have succeeded. */
    public List<String> lines() {
        assertThat(status).as(err).isZero();
        return out.lines().toList();
    }

    public void assertRefused(int expectedStatus, String... words) {
        assertThat(err)
                .startsWith("otolith: ")
                .hasLineCount(1)
                .contains(words)
                .doesNotContain("Exception", "org.otolith");
        assertThat(status).isEqualTo(expectedStatus);
        assertThat(out).isEmpty();
    }

    public static Path record(Scene scene, Path file) throws IOException {
        List<HydrophoneSignal> signals = IntStream.range(0, scene.scenario().hydrophones())
                .mapToObj(scene::signal)
                .toList();
        try (WavWriter wav = new WavWriter(file, scene.sampleRateHz(), signals.size())) {
            while (signals.get(0).hasMore()) {
                wav.write(signals.stream().map(signal -> signal.read(50_000)).toList());
            }
        }
        return file;
    }
}
