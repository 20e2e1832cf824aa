package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.recording.format.WavWriter;

/** {@code decode} on recordings as recorders leave them. */
class RecordingsTest {
    @TempDir
    private Path folder;

    private static void assertAllPackets(List<JsonNode> packets) {
        assertThat(Lake.field(packets, "payload")).containsExactlyInAnyOrderElementsOf(Lake.PAYLOADS);
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, 1})
    void consecutiveFilesAreJoinedAndEachPacketNamesItsFile(int lateS) throws IOException {
        List<Path> files = Lake.writeCut(folder, lateS);
        List<JsonNode> packets = Lake.decode(files.get(1), files.get(0), "--time-zone", "europe/oslo");
        assertAllPackets(packets);
        for (JsonNode packet : packets) {
            double sentS = Lake.SCENE
                    .truth()
                    .get(Lake.PAYLOADS.indexOf(packet.path("payload").asText()))
                    .offsetS();
            boolean second = sentS >= Lake.CUT_S;
            assertThat(packet.path("hydrophone").asText()).isEqualTo("5678");
            assertThat(packet.path("file").asText())
                    .isEqualTo(files.get(second ? 1 : 0).getFileName().toString());
            assertThat(packet.path("file_offset_s").asDouble())
                    .isCloseTo(sentS - (second ? Lake.CUT_S : 0), within(0.01));
            assertThat(Instant.parse(packet.path("time").asText()))
                    .isCloseTo(
                            Instant.parse("2026-03-01T11:00:00Z").plusMillis(Math.round(1000 * sentS)),
                            within(10, ChronoUnit.MILLIS));
        }
    }

    @Test
    void aFilesIdsDoNotDependOnTheFilesAroundIt() throws IOException {
        List<Path> files = Lake.writeCut(folder, 0);
        assertThat(Lake.field(Lake.decode(folder), "id")).containsAll(Lake.field(Lake.decode(files.get(1)), "id"));
    }

    @Test
    void aDutyCycleGapStaysAGap() throws IOException {
        Lake.writeCut(folder, 30);
        List<JsonNode> packets = Lake.decode(folder);
        assertThat(Set.copyOf(Lake.field(packets, "run"))).hasSize(2);
        assertThat(Lake.field(packets, "time"))
                .noneMatch(time -> time.matches(".*T12:00:[12].*"))
                .anyMatch(time -> time.contains("T12:00:3"));
    }

    @Test
    void aFolderIsSortedIntoRecordersAndABadFileStopsNothing() throws IOException {
        Lake.writeCut(folder.resolve("card"), 0);
        Lake.write(folder.resolve("SBW9_20260301_120000.wav"), 0, 12);
        for (String side : List.of(
                "5678.260301120000.log.xml",
                "5678.260301120000.sud",
                "._5678.260301120000.wav",
                "5678.260301130000.wav")) {
            Files.writeString(folder.resolve("card").resolve(side), "not sound");
        }
        Outcome outcome = Outcome.of("decode", folder, "--users", "1-4", "--format", "jsonl");
        assertThat(outcome.status()).isOne();
        assertThat(outcome.err())
                .contains(
                        "5678.260301130000.wav is neither WAV nor FLAC",
                        "Side files skipped: 3",
                        "from the file name, read as UTC",
                        "in 3 files");
        Map<String, List<JsonNode>> byHydrophone = Lake.packets(
                        outcome.out().lines().toList())
                .stream()
                .collect(Collectors.groupingBy(
                        packet -> packet.path("hydrophone").asText()));
        assertThat(byHydrophone)
                .containsOnlyKeys("5678", "SBW9")
                .allSatisfy((name, packets) -> assertAllPackets(packets));
    }

    @Test
    void withNoTimeKnownNoDateIsInvented() throws IOException {
        Outcome outcome = Outcome.of("decode", Lake.write(folder.resolve("lake.wav"), 0, 3), "--format", "jsonl");
        assertThat(outcome.lines()).isNotEmpty().allMatch(line -> line.contains("\"time\":null"));
        assertThat(outcome.err()).contains("Time: none is known");
    }

    @ParameterizedTest
    @CsvSource({"-70, 0, 0", "-50, 0.5, 0", "-50, 0, 50", "-50, 0.1, 1900"})
    void levelOffsetAndRumbleDoNotMatter(double gainDb, double offset, double rumbleHz) throws IOException {
        ByteBuffer floats = ByteBuffer.allocate(4 * Lake.SAMPLES.length);
        for (int i = 0; i < Lake.SAMPLES.length; i++) {
            floats.putFloat((float) (Math.pow(10, gainDb / 20) * Lake.SAMPLES[i]
                    + offset
                    + 0.7 * Math.sin(2 * Math.PI * rumbleHz * i / Lake.RATE_HZ)));
        }
        assertAllPackets(Lake.decode(
                Files.write(folder.resolve("lake.raw"), floats.array()),
                "--encoding",
                "f32be",
                "--sample-rate",
                Lake.RATE_HZ));
    }

    @Test
    void clippingIsReported() throws IOException {
        float[] loud = Lake.SAMPLES.clone();
        IntStream.range(0, loud.length).forEach(i -> loud[i] *= 40);
        try (WavWriter wav = new WavWriter(folder.resolve("two.wav"), Lake.RATE_HZ, 2)) {
            wav.write(List.of(Lake.SAMPLES, loud));
        }
        Outcome outcome = Outcome.of("decode", folder.resolve("two.wav"), "--users", 1);
        assertThat(outcome.status()).isZero();
        assertThat(outcome.err()).containsPattern("two-ch1 is clipped in \\d").doesNotContain("ch0 is clipped");
    }

    @Test
    void whenNothingDecodesTheSummarySaysWhatWasSeenAndWhatToTry() throws IOException {
        assertThat(Outcome.of("decode", Lake.write(folder.resolve("lake.wav"), 0, 5), "--users", 9)
                        .err())
                .containsPattern("level of -\\d\\d dBFS.*Clipped: 0 %. Candidates: \\d")
                .contains("Try more --users");
        Path silence = Files.write(folder.resolve("zeros.raw"), new byte[400_000]);
        assertThat(Outcome.of("decode", silence, "--encoding", "S16_LE", "--sample-rate", 96_000)
                        .err())
                .contains("digital silence");
    }

    @Test
    void csvHasTheFieldsOfJsonAndKeepsTextAsText() {
        Path file = folder.resolve("a.wav");
        Outcome.of("transmit", "-o", file, "=1+2,\"x\";@y", "12").lines();
        List<String> rows = Outcome.of("decode", file, "--format", "csv", "--hydrophone", "+pier\n")
                .lines();
        assertThat(rows.get(0))
                .isEqualTo(Lake.decode(file)
                                .get(0)
                                .propertyStream()
                                .map(Map.Entry::getKey)
                                .collect(Collectors.joining(","))
                        + ",text");
        assertThat(rows.get(1))
                .contains(",'+pier\\u000a,1,3d312b", ",a.wav,0,0.5008")
                .endsWith(",\"'=1+2,\"\"x\"\";'@y\"");
        assertThat(rows.get(2)).contains(",'3132000000").endsWith(",12");
    }

    @Test
    void labelsCoverEachPacketInTimeAndFrequency() throws IOException {
        Path file = folder.resolve("a.wav");
        Outcome.of("transmit", "-o", file, "--user", 3, "hello").lines();
        assertThat(Outcome.of("decode", file, "--format", "audacity").out())
                .matches("0\\.5008\\d\\d\t0\\.6008\\d\\d\tch0 user 3: \"hello\"\n\\\\\t28400.0\t35600.0\n");
        assertThat(Outcome.of("decode", file, "--format", "raven").lines())
                .satisfiesExactly(
                        header -> assertThat(header)
                                .startsWith("Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow "
                                        + "Freq (Hz)\tHigh Freq (Hz)\t"),
                        row -> assertThat(row)
                                .matches("1\tSpectrogram " + "" + "" + "" + "" + "" + "" + "" + "" + "" + "" + ""
                                        + "1\t1\t0.5008..\t0.6008..\t28400.0\t35600.0"
                                        + "\ta.wav\t0.5008..\t[\\d.]+\tuser 3: 'hello'"));
    }

    @Test
    void labelsOfManyFilesFollowTheSequenceOrLieBesideEachFile() throws IOException {
        List<Path> files = Lake.writeCut(folder.resolve("card"), 0);
        List<String> sequence = Outcome.of("decode", folder.resolve("card"), "--format", "raven")
                .lines();
        assertThat(sequence)
                .hasSize(1 + Lake.PAYLOADS.size())
                .anyMatch(row -> row.matches("\\d+\tSpectrogram 1\t1\t1[01]\\..*"));
        Outcome.of("decode", folder.resolve("card"), "--format", "raven", "--labels-dir", folder.resolve("labels"))
                .lines();
        List<String> second =
                Files.readAllLines(folder.resolve("labels").resolve(files.get(1).getFileName() + ".selections.txt"));
        assertThat(second.stream().skip(1).map(row -> row.split("\t")))
                .hasSize((int) Lake.SCENE.truth().stream()
                        .filter(sent -> sent.offsetS() > Lake.CUT_S)
                        .count())
                .allMatch(cells -> cells[3].equals(cells[8]));
    }

    @Test
    void filesOfOneNameKeepTheirOwnLabels() throws IOException {
        Lake.write(folder.resolve("card/one/take.wav"), 0, 3);
        Lake.write(folder.resolve("card/two/take.wav"), 3, 6);
        Outcome.of(
                        "decode",
                        folder.resolve("card"),
                        "--hydrophone",
                        "pier",
                        "--format",
                        "audacity",
                        "--labels-dir",
                        folder)
                .lines();
        assertThat(List.of("take.wav.labels.txt", "take.wav.2.labels.txt"))
                .allSatisfy(name -> assertThat(folder.resolve(name)).isNotEmptyFile());
    }

    @Test
    void aProfilesTablesAreUsedAndAMistakeInThemIsNamed() throws IOException {
        Path profile = Lake.writeProfile(folder.resolve("slow.yaml"));
        Path file = folder.resolve("slow.wav");
        Outcome.of("transmit", "--profile", profile, "--user", 2, "--sample-rate", 44_100, "-o", file, "slow")
                .lines();
        assertThat(Outcome.of("decode", file, "--profile", profile).lines())
                .hasSize(2)
                .last()
                .asString()
                .contains("\"slow\"");
        Path noTables = Files.write(
                folder.resolve("plain.yaml"), Files.readAllLines(profile).subList(0, 4));
        assertThat(Outcome.of("decode", file, "--profile", noTables).lines()).isEmpty();
        Files.writeString(noTables, "pilot-3: 0101\n", StandardOpenOption.APPEND);
        Outcome.of("decode", file, "--profile", noTables).assertRefused(2, "line 5", "4 entries", "480 symbols");
    }

    @Test
    void theManualsProfileWorks() throws IOException {
        Matcher example = Pattern.compile("(?s)```yaml\n(.*?)```")
                .matcher(Files.readString(Processes.ROOT.resolve("docs/waveform.md")));
        assertThat(example.find()).isTrue();
        Path profile = Files.writeString(folder.resolve("short.yaml"), example.group(1));
        Path file = folder.resolve("short.wav");
        Outcome.of("transmit", "--profile", profile, "--user", 2, "--sample-rate", 48_000, "-o", file, "ping")
                .lines();
        assertThat(Outcome.of("decode", file, "--profile", profile).out()).contains("\"ping\"");
    }
}
