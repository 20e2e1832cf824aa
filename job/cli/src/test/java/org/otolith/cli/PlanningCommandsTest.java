package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.recording.AudioReader;
import org.otolith.recording.format.Recordings;
import org.otolith.sim.Hardware;
import org.otolith.sim.Moves;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Sending;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Range;
import org.otolith.sim.channel.Sea;
import org.otolith.sim.channel.Tank;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Shrimp;
import org.otolith.sim.noise.Sounder;
import org.otolith.sim.noise.Tone;

class PlanningCommandsTest {
    @TempDir
    private Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Scenario read(String text) throws IOException {
        return ScenarioFile.resolve(file("s.yaml", text).toString()).scenario();
    }

    private static List<String> payloads(String lines) {
        return Pattern.compile("\"payload\":\"\\w+\"")
                .matcher(lines)
                .results()
                .map(MatchResult::group)
                .toList();
    }

    @Test
    void everyKeyReachesTheScenario() throws IOException {
        Scenario expected = Scenario.randomAccess(40, 0)
                .withTraffic(new Traffic.Reports(60))
                .withWater(Sea.of(30, new Range(200, 500), 5)
                        .withHeaveMps(0.1)
                        .withWall(new Sea.Wall(new Range(0.05, 0.2), Range.only(4))))
                .withSourceLevelDb(155)
                .withMoves(new Moves.At(List.of(30.0, 120.0)))
                .withNoise(Noise.WHITE
                        .withShrimp(new Shrimp(100, -3))
                        .withSounder(new Sounder(0.5, 20))
                        .withTones(
                                new Tone(new Tone.Fixed(Range.only(31_000)), 12, 5, 10, 2, OptionalDouble.of(60)),
                                Tone.steady(new Tone.InBand(Range.only(0)), 6)));
        assertThat(read("""
                users: 40
                interval: 1min
                source-level-db: 155
                moves: [30, 2min]
                water: sea
                depth-m: 30
                range-m: [200, 500]
                wind-mps: 5
                heave-mps: 0.1
                wall-delay: [50ms, 0.2]
                wall-loss-db: 4
                shrimp-per-s: 100
                shrimp-db: -3
                sounder-interval: 500ms
                sounder-db: 20
                tones:
                  pump: {hz: 31000, level-db: 12, wander-hz: 5, wander-period: 10s, start: 2s, stop: 1min}
                  leak: {band-offset: 0, level-db: 6}
                """)).isEqualTo(expected);
        assertThat(read("{water: tank, decay: 100ms, tail-db: -2}").water()).isEqualTo(new Tank(0.1, -2));
        assertThat(read("{based-on: harbour, moves: every-packet, max-speed: 2, shrimp-per-s: 0}"))
                .isEqualTo(Scenarios.BY_NAME.get("vehicles"));
        assertThat(read("{based-on: coast, water: sea}").water()).isEqualTo(Scenarios.COAST);
        assertThat(read("tones: {leak: {band-offset: 0, level-db: 6}}").noise().tones())
                .containsExactly(Tone.steady(new Tone.InBand(Range.only(0)), 6));
    }

    @Test
    void theKeysOfCopiesAndPartsReachTheScenario() throws IOException {
        assertThat(read("{copies: 3, copies-within: 1500ms}").senders().sending())
                .isEqualTo(new Sending.Copies(3, 1.5));
        assertThat(read("{parts: 10, spare: 3}").senders().sending()).isEqualTo(new Sending.Parts(10, 3));
        assertThatThrownBy(() -> read("{copies: 3, parts: 10}")).hasMessageContaining("remove one");
        assertThatThrownBy(() -> read("{spare: 3}")).hasMessageContaining("spare needs parts");
    }

    @Test
    void theKeysOfHardwareAndReverberationReachTheScenario() throws IOException {
        assertThat(read("""
                users: 16
                load: 0.5
                source-level-db: 138.5
                water: sea
                depth-m: 15
                range-m: [30, 700]
                wind-mps: 4
                spacing: even
                reverberation-db: -20
                reverberation-decay: 300ms
                """)).isEqualTo(Scenarios.BY_NAME.get("spread"));
        assertThat(read("{headroom-db: [0, 3], sag-db: 1, transducer-q: 5, resonance-hz: 33000, clock-ppm: [-50, 90]}")
                        .senders()
                        .hardware())
                .isEqualTo(new Hardware(
                        Optional.of(new Range(0, 3)),
                        Range.only(1),
                        Range.only(5),
                        new Tone.Fixed(Range.only(33_000)),
                        new Range(-50, 90)));
        assertThat(read("{based-on: bay, amplifier: linear, resonance-offset: 0.2}")
                        .senders()
                        .hardware())
                .returns(Optional.empty(), Hardware::headroomDb)
                .returns(new Tone.InBand(Range.only(0.2)), Hardware::resonance)
                .returns(Scenarios.TWO_PINS.q(), Hardware::q);
        assertThat(read("amplifier: bridge").senders().hardware().headroomDb()).contains(Hardware.BRIDGE_DB);
    }

    @Test
    void theExampleAsksItsQuestion() {
        assertThat(ScenarioFile.resolve("../../examples/planning.yaml").scenario())
                .returns(40, Scenario::users)
                .returns(new Traffic.Reports(60), scenario -> scenario.senders().traffic())
                .returns(Scenarios.COAST.withRangeM(Range.only(500)), Scenario::water);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{water: sea, snr-db: 9, source-level-db: 150}|snr-db and source-level-db both set",
                "{load: 0.1, interval: 1min}|load and interval both set",
                "{traffic: schedule, interval: 1min}|traffic and interval both set",
                "source-level-db: 150|set water to sea",
                "range-m: 500|range-m applies only to a sea",
                "{based-on: coast, decay: 1s}|decay applies only to a tank",
                "{based-on: tank, wall-delay: 50ms}|wall-delay applies only to a sea",
                "{water: sea, wall-loss-db: 3}|needs a wall",
                "{water: sea, wall-delay: [30, 300]}|wall-delay, in seconds, is 30",
                "{water: sea, range-m: 1km}|range-m is '1km'",
                "{based-on: mix, moves: 3}|fixed places",
                "moves: always|give never, every-packet, or times",
                "interval: 1:30|line 1: interval: '1:30' is not a time",
                "interval: 0.1|set it to 0.178 s or more",
                "{amplifier: bridge, headroom-db: 3}|amplifier and headroom-db both set",
                "headroom-db: 30|between -40 and 20",
                "sag-db: -1|between 0 and 40",
                "transducer-q: [2, 200]|between 0 and 100",
                "clock-ppm: 40000|between -30000 and 30000",
                "resonance-hz: 32000|needs a resonant transducer",
                "{transducer-q: 5, resonance-hz: 32}|in Hz and not kHz",
                "{transducer-q: 5, resonance-hz: 3200}|between 16000 and 64000",
                "reverberation-db: -20|reverberation-db applies only to a sea",
                "{water: sea, reverberation-decay: 1s}|needs reverberation",
                "{based-on: spread, reverberation-decay: 300}|between 0.02 and 2",
                "shrimp-db: 3|needs shrimp",
                "sounder-db: 30|needs a sounder",
                "padding-bytes: 24|between 0 and 23",
                "tones: {a: {level-db: 3}}|its hz or band-offset",
                "tones: {a: {hz: 30000}}|its level-db",
                "tones: {a: {hz: 30000, band-offset: 0, level-db: 3}}|hz and band-offset both set",
                "tones: {a: {hz: 30000, level-db: 3, start: 5, stop: 2}}|start before it stops",
                "tones: {a: {hz: 30000, level-db: 3, wander-period: 5}}|needs wander-hz",
                "tones: {a: {hz: 31.5, level-db: 3}}|in Hz and not kHz",
                "tones: {a: {hz: 99000, level-db: 3}}|holds 0 to 96000 Hz",
                "{water: sea, range-m: 20, source-level-db: 190}|16-bit samples cannot hold"
            })
    void aWrongPlanGetsItsCause(String text, String words) throws IOException {
        Outcome.of("simulate", file("bad.yaml", text), "-o", folder.resolve("out"))
                .assertRefused(2, words);
        assertThat(folder.resolve("out.wav")).doesNotExist();
    }

    @Test
    void aConfigsProfileIsSimulatedAtARateThatHoldsIt() throws IOException {
        file("high.yaml", "carrier-hz: 120000\nsymbol-rate-hz: 12000\nsymbols: 900\n");
        Path config = file("otolith.yaml", "profile: high.yaml\nusers: 1\n");
        Path plan = file(
                "plan.yaml",
                "{users: 1, interval: 0.4, water: sea, depth-m: 100, range-m: 50, " + "source-level-db: 160}");
        Outcome outcome = Outcome.of("simulate", plan, "--config", config, "--seconds", 2, "-o", folder.resolve("out"));
        assertThat(outcome.lines()).isEmpty();
        assertThat(outcome.err()).doesNotContain("clipped");
        Path wav = folder.resolve("out.wav");
        try (AudioReader reader = Recordings.open(wav, Optional.empty(), warning -> {})) {
            assertThat(reader.format().sampleRateHz()).isEqualTo(384_000);
        }
        assertThat(payloads(Outcome.of("decode", wav, "--config", config, "--format", "jsonl")
                        .out()))
                .isNotEmpty()
                .hasSameElementsAs(payloads(Files.readString(folder.resolve("out.truth.jsonl"))));
    }

    @Test
    void clippingIsReported() throws IOException {
        Path loud = file("loud.yaml", "{users: 8, load: 4, snr-db: 40}");
        assertThat(Outcome.of("simulate", loud, "--seconds", 1, "-o", folder.resolve("out"))
                        .err())
                .contains("samples were clipped");
    }

    @Test
    void theStudyOfRangeGoesOutToWhereThePacketsFade() throws IOException {
        Path profile = file("low.yaml", "carrier-hz: 24000\nsymbol-rate-hz: 12000\n");
        Path plan = file(
                "plan.yaml",
                "{users: 1, load: 0.1, water: sea, depth-m: 20, range-m: 75, wind-mps: 12, " + "source-level-db: 140}");
        Outcome outcome = Outcome.of(
                "evaluate",
                "range",
                "--scenario",
                plan,
                "--profile",
                profile,
                "--receiver",
                "joint",
                "--packets",
                8,
                "--threads",
                1,
                "-o",
                folder);
        assertThat(outcome.lines())
                .anyMatch(line -> line.matches("\\| range +\\| joint +\\| Es/N0 \\(dB\\) \\|"))
                .anyMatch(line -> line.startsWith("| 75 m "));
        List<String> csv = Files.readAllLines(folder.resolve("range.csv"));
        assertThat(cell(csv, 1, "snr_db")).isGreaterThan(10);
        assertThat(cell(csv, csv.size() - 1, "snr_db")).isBetween(-6.0, -3.0);
        assertThat(cell(csv, csv.size() - 1, "range_m")).isGreaterThan(cell(csv, 1, "range_m"));
        assertThat(cell(csv, csv.size() - 1, "fer")).isGreaterThan(cell(csv, 1, "fer"));
        if (!outcome.err().contains("no plot")) {
            assertThat(ImageIO.read(folder.resolve("range.png").toFile()).getWidth())
                    .isEqualTo(800);
        }
    }

    private static double cell(List<String> csv, int line, String column) {
        return Double.parseDouble(
                csv.get(line).split(",", -1)[List.of(csv.get(0).split(",")).indexOf(column)]);
    }

    @Test
    void everyCommandHoldsItsScenarioAgainstTheProfile() throws IOException {
        Path small = file("small.yaml", "symbols: 150\n");
        Path padded = file("padded.yaml", "padding-bytes: 10\n");
        Outcome.of("evaluate", "scenarios", "--scenario", padded, "--profile", small, "-o", folder)
                .assertRefused(2, "padding-bytes is 10");
        assertThat(Outcome.of("bench", "--scenario", padded, "--profile", small).err())
                .contains("padding-bytes is 10");
        Outcome.of("demo", "--seconds", 2, "--profile", file("slow.yaml", "symbol-rate-hz: 200\n"))
                .assertRefused(2, "set seconds to 4 or more");
        Outcome.of("evaluate", "range", "--scenario", "coast", "-o", folder).assertRefused(2, "source-level-db");
    }
}
