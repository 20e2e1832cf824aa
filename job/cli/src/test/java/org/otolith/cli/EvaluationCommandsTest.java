package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.Scenarios;

class EvaluationCommandsTest {
    @TempDir
    private Path folder;

    private Path scenario(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static List<String> field(List<String> lines, String name) {
        Pattern pattern = Pattern.compile("\"" + name + "\":\"?([^,\"]+)");
        return lines.stream()
                .map(line -> pattern.matcher(line)
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group(1))
                .toList();
    }

    @Test
    void aSimulationDecodesToItsTruth() throws IOException {
        Path file = scenario(
                "pier.yaml", "users: 4\nhydrophones: 2\nload: 0.5\nwater: Lake\nsnr-db: [10, 14]\nmax-speed: 1\n");
        Outcome.of("simulate", file, "--seconds", 4, "--sample-rate", 96_000, "-o", folder.resolve("out"))
                .lines();
        List<String> truth = Files.readAllLines(folder.resolve("out.truth.jsonl"));
        assertThat(field(truth, "channel")).contains("0", "1");
        assertThat(field(
                        Outcome.of("decode", folder.resolve("out.wav"), "--users", "1-4", "--format", "jsonl")
                                .lines(),
                        "payload"))
                .containsExactlyInAnyOrderElementsOf(field(truth, "payload"));
    }

    @Test
    void aUsersRecordingServesAsNoiseAtTheStatedSnr() throws IOException {
        RandomGenerator random = new SplittableRandom(1);
        float[] swellAndHiss = new float[2 * 128_000];
        for (int i = 0; i < swellAndHiss.length; i++) {
            swellAndHiss[i] = (float) (0.5 * Math.sin(i * Math.PI / 3200) + 0.001 * random.nextGaussian());
        }
        try (WavWriter wav = new WavWriter(folder.resolve("sea.wav"), 128_000, 1)) {
            wav.write(List.of(swellAndHiss));
        }
        Path file = scenario("own.yaml", "based-on: faint\nsnr-db: 10\nnoise-file: sea.wav\n");
        Outcome.of("simulate", file, "--seconds", 6, "-o", folder.resolve("out"))
                .lines();
        assertThat(field(
                        Outcome.of("decode", folder.resolve("out.wav"), "--users", 1, "--format", "jsonl")
                                .lines(),
                        "snr_db"))
                .hasSameSizeAs(Files.readAllLines(folder.resolve("out.truth.jsonl")))
                .allMatch(snr -> Math.abs(Double.parseDouble(snr) - 10) < 1);
        Outcome.of("simulate", file, "-o", folder.resolve("sea")).assertRefused(2, "noise's own file");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "laod: 1|line 1: 'laod' is no known key; the nearest is 'load'",
                "load: 1,500|line 1: load is '1,500'",
                "snr-db: 7,15|line 1: snr-db: give one value, or the lowest and the highest",
                "snr-db: [15, 7]|lower value first",
                "load: 3|at least 5 users",
                "{}|sets nothing",
                "water: pond|one-path, lake",
                "{based-on: mix, snr-db: 3}|noise-db",
                "{traffic: schedule, load: 1}|remove load",
                "noise-file: none.wav|none.wav does not exist"
            })
    void aWrongScenarioGetsOneSentence(String text, String words) throws IOException {
        Outcome.of("simulate", scenario("bad.yaml", text), "-o", folder.resolve("out"))
                .assertRefused(2, words);
    }

    @Test
    void theHelpNamesEveryBuiltInScenario() {
        assertThat(ScenarioFile.BUILT_IN.split(", ")).containsExactlyElementsOf(Scenarios.BY_NAME.keySet());
    }

    @Test
    void aStudyGivesATableACsvFileAndAPlot() throws IOException {
        Path file = scenario("=pier.yaml", "users: 1\nload: 0.1\n");
        Outcome outcome = Outcome.of(
                "evaluate", "load", "scenarios", "--scenario", file, "--packets", 10, "--max-speed", 0, "-o", folder);
        assertThat(outcome.lines())
                .anyMatch(line -> line.matches("\\| load +\\| joint +\\| paper +\\| pure ALOHA \\|"));
        assertThat(outcome.out()).containsPattern("\\| 50 % \\| 0\\.5 \\(0\\.4\\d+-0\\.5\\) .*\\| 0\\.18 ");
        assertThat(Files.readAllLines(folder.resolve("load.csv")))
                .hasSize(1 + 4)
                .last()
                .asString()
                .startsWith("'=pier,,paper,ic-rake,9,3,3,,0.5,");
        assertThat(outcome.out()).contains(Files.readString(folder.resolve("scenarios.md")));
        if (outcome.err().contains("no plot")) {
            assertThat(System.getenv("CI")).as("CI has fonts, so it must draw").isNull();
            return;
        }
        assertThat(ImageIO.read(folder.resolve("load.png").toFile()).getWidth()).isEqualTo(800);
        assertThat(folder.resolve("scenarios.png")).isNotEmptyFile();
    }
}
