package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Tone;

/** What {@code decode} tells its user of machines, echoes and senders that it does not listen for. */
class OpenWaterCommandsTest {
    @TempDir
    private Path folder;

    @Test
    void theSummaryAndTheReportNameWhatWasNotched() throws IOException {
        Scenario scenario = Scenario.randomAccess(2, 0.2)
                .withNoise(Noise.WHITE.withTones(
                        new Tone(new Tone.InBand(Range.only(0)), 15, 0, 3, 1, OptionalDouble.of(4))));
        Scene scene = new Scene(scenario, 6, 1);
        Path report = folder.resolve("report.html");
        Outcome decoded = Outcome.of(
                "decode",
                Outcome.record(scene, folder.resolve("pier.wav")),
                "--users",
                "1-2",
                "--format",
                "jsonl",
                "--report",
                report);

        assertThat(decoded.lines()).hasSameSizeAs(scene.truth());
        String sentence = "Notched from pier: a tone at (31999|3200[01]) Hz, for (2.9|3.[01]) s, at \\+1[2-5] dB";
        assertThat(decoded.err())
                .containsPattern(sentence)
                .containsOnlyOnce("Notched")
                .doesNotContain("max-echo");
        assertThat(Files.readString(report)).containsPattern(sentence);
    }

    @Test
    void aSenderThatIsNotOnTheListIsNamedAndAllDeliversIt() throws IOException {
        Scene scene = new Scene(Scenario.randomAccess(3, 0.2).withSnrDb(Range.only(12)), 10, 1);
        Path file = Outcome.record(scene, folder.resolve("pier.wav"));
        Path report = folder.resolve("report.html");

        Outcome some = Outcome.of("decode", file, "--users", "1-2", "--format", "jsonl", "--report", report);
        Outcome all = Outcome.of("decode", file, "--users", "All", "--format", "jsonl");

        String sentence = "since --users leaves it out: user 3 \\(\\d+ times, first at pier\\)";
        assertThat(some.err()).containsPattern(sentence);
        assertThat(Files.readString(report)).containsPattern(sentence);
        assertThat(some.lines()).isNotEmpty().noneMatch(line -> line.matches(".*\"user\": ?3,.*"));
        assertThat(all.lines()).hasSameSizeAs(scene.truth()).anyMatch(line -> line.matches(".*\"user\": ?3,.*"));
        assertThat(all.err()).doesNotContain("--users");
    }

    @Test
    void lateEchoesAreNamedWithTheOptionThatEndsThem() throws IOException {
        Sea.Wall wall = new Sea.Wall(Range.only(0.26), Range.only(4));
        Scene scene = new Scene(
                Scenario.randomAccess(2, 0.15)
                        .withWater(Scenarios.HARBOUR.withWall(wall))
                        .withSnrDb(Range.only(15)),
                10,
                1);
        Path file = Outcome.record(scene, folder.resolve("quay.wav"));

        Outcome twice = Outcome.of("decode", file, "--users", "1-2", "--format", "jsonl");
        assertThat(twice.lines()).hasSizeGreaterThan(3 * scene.truth().size() / 2);
        assertThat(twice.err()).contains("--max-echo 350ms would deliver each once");

        Path config = Files.writeString(folder.resolve("otolith.yaml"), "max-echo: 350ms\n");
        Outcome once = Outcome.of("decode", file, "--users", "1-2", "--format", "jsonl", "--config", config);
        assertThat(once.lines()).hasSameSizeAs(scene.truth());
        assertThat(once.err())
                .doesNotContain("would deliver each once")
                .containsOnlyOnce("max-echo")
                .contains("--max-echo is raised to 350 ms")
                .containsPattern("Arrivals held back as echoes: [1-9]");
        assertThat(Outcome.of("decode", file, "--users", 9, "--max-echo", "80ms")
                        .err())
                .doesNotContain("echo");
        Outcome.of("decode", file, "--max-echo", "3s").assertRefused(2, "max-echo is 3", "between 0 and 2");
    }
}
