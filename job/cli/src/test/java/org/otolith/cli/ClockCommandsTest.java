package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Lake;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.modem.Modem;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;

/** {@code sync}, {@code --clocks}, and what {@code decode} says of wrong clocks. User 1 is plain and user 2 sealed. */
class ClockCommandsTest {
    private static final int RATE_HZ = 96_000;
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");
    private static final Modem MODEM = Modem.standard();
    private static final Node SEALED =
            new Node(2, "sealed", Layouts.NONE, null, Node.DEFAULT_MAX_DELAY, new NodeKey(new byte[NodeKey.BYTES]));

    @TempDir
    private Path folder;

    private Path config;
    private Path clocks;

    @BeforeEach
    void writeConfig() throws IOException {
        Files.writeString(folder.resolve("keys.yaml"), "2: " + "0".repeat(32));
        config = Files.writeString(
                folder.resolve("site.yaml"),
                "{nodes: [{user: 1, name: plain}, {user: 2, name: sealed}], node-keys: keys.yaml}");
        clocks = folder.resolve("clocks.csv");
    }

    private static float[] plain(int number) {
        return MODEM.transmit(1, ("message " + number).getBytes(StandardCharsets.UTF_8), RATE_HZ);
    }

    private static float[] sealed(int counter) {
        return MODEM.transmit(
                2, SEALED.frame(new byte[0], counter, Profile.DEFAULT).bytes(), RATE_HZ);
    }

    private static double atS(int number) {
        return 0.2 + 0.3 * number;
    }

    /** Raw samples in a sparse file, so that a long one costs nothing. */
    private Path record(String name, IntStream numbers, IntToDoubleFunction atS, IntFunction<float[]> packet)
            throws IOException {
        Path path = folder.resolve(name + ".raw");
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            for (int number : numbers.toArray()) {
                ByteBuffer samples = SampleEncoding.toInt16(packet.apply(number));
                file.seek(2 * Math.round(RATE_HZ * atS.applyAsDouble(number)));
                file.getChannel().write(samples);
            }
            file.setLength(file.length() + RATE_HZ / 2);
        }
        return path;
    }

    private static Outcome run(String command, List<Path> files, Object... args) {
        return Outcome.of(Stream.of(
                        Stream.of(command, "--encoding", "s16le", "--sample-rate", RATE_HZ, "--users", "1-2"),
                        files.stream(),
                        Stream.of(args))
                .flatMap(part -> part)
                .toArray());
    }

    private static Outcome decode(List<Path> files, Object... args) {
        return run(
                "decode",
                files,
                Stream.concat(Stream.of("--format", "jsonl"), Stream.of(args)).toArray());
    }

    private Outcome sync(List<Path> files) {
        Outcome outcome = run("sync", files, "--keeps-time", "pier", "-o", clocks);
        assertThat(outcome.lines()).isEmpty();
        return outcome;
    }

    private static double afterNoonS(JsonNode record) {
        return Duration.between(NOON, Instant.parse(record.path("time").asText()))
                        .toNanos()
                / 1e9;
    }

    private static void assertOnTime(Outcome outcome, int count) {
        double[] timesS = Lake.packets(outcome.lines()).stream()
                .mapToDouble(ClockCommandsTest::afterNoonS)
                .sorted()
                .toArray();
        assertThat(timesS)
                .containsExactly(
                        IntStream.range(0, count)
                                .mapToDouble(ClockCommandsTest::atS)
                                .toArray(),
                        within(0.01));
        assertThat(outcome.err()).doesNotContain("otolith sync");
    }

    @Test
    void aRecorderThatHasResetTo2000IsNamedAndOnlyATrueReplayCounts() throws IOException {
        List<Path> files = List.of(
                record("pier_20260301_120000", IntStream.range(0, 6), ClockCommandsTest::atS, k -> sealed(k % 5)),
                record("buoy_20000101_000500", IntStream.range(0, 5), ClockCommandsTest::atS, k -> sealed(k)));
        assertThat(decode(files, "--config", config, "--readings").err())
                .contains("buoy is 26.2 years behind that of pier", "otolith sync", "0 forged, 1 replayed");

        assertThat(run("sync", files, "-o", clocks).err()).contains("Taking the clock of pier as right");
        Outcome mended = decode(files, "--config", config, "--readings", "--clocks", clocks);
        assertOnTime(mended, 5);
        assertThat(mended.lines()).allMatch(line -> line.contains("\"buoy\"") && line.contains("\"pier\""));
        assertThat(mended.err()).contains("0 forged, 1 replayed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"jsonl", "csv"})
    void aCardThatIs120SecondsFastIsNamedAndThenFillsTheHolesOfWhatWasHeardLive(String format) throws IOException {
        Path pier = record("pier_20260301_120000", IntStream.of(0, 2, 4, 6), ClockCommandsTest::atS, k -> plain(k));
        Path card = record("buoy_20260301_120200", IntStream.range(0, 8), ClockCommandsTest::atS, k -> plain(k));
        Outcome unmended = decode(List.of(pier, card));
        assertThat(unmended.err()).contains("buoy is 120.00 s ahead of that of pier", "otolith sync");

        Path live = Files.write(
                folder.resolve("live." + format),
                run("decode", List.of(pier), "--format", format).lines());
        assertThat(sync(List.of(live, card)).err()).contains("by 4 packets", "plus travel time");
        assertOnTime(decode(List.of(pier, card), "--config", config, "--readings", "--clocks", clocks), 8);
        assertThat(Lake.field(
                        Lake.packets(
                                decode(List.of(pier, card), "--clocks", clocks).lines()),
                        "id"))
                .isEqualTo(Lake.field(Lake.packets(unmended.lines()), "id"));
    }

    @Test
    void sixRecordersFrom9SecondsBehindTo12AheadAreNamedAndThenGive25Transmissions() throws IOException {
        List<Path> files = new ArrayList<>();
        for (String name : List.of("pier_120000", "b_115951", "c_115957", "d_120001", "e_120007", "f_120012")) {
            files.add(record(name.replace("_", "_20260301_"), IntStream.range(0, 25), k -> atS(k), k -> plain(k)));
        }
        assertThat(decode(files, "--array").err()).contains("b is 21.00 s behind that of f", "otolith sync");
        sync(files);
        assertOnTime(decode(files, "--array", "--clocks", clocks), 25);
    }

    @Test
    @Tag("slow")
    void aLongCardsDriftIsFoundFromShortExcerpts() throws IOException {
        List<Path> files = List.of(
                record("pier_20260301_120000", IntStream.range(0, 900), k -> 1 + 2 * k, k -> plain(k)),
                record("buoy_20000101_000000", IntStream.range(0, 900), k -> 1.7 + 2.0002 * k, k -> plain(k)));
        String said = sync(files).err();
        assertThat(said).containsPattern("It gains (99|100)\\.\\d ppm");
        Matcher decoded = Pattern.compile("Decoded (\\d+) s of the 3\\d{3} s").matcher(said);
        assertThat(decoded.find()).as(said).isTrue();
        assertThat(Integer.parseInt(decoded.group(1))).isLessThan(200);
    }

    @Test
    void aTypedTableCorrectsEachPacketToTheMicrosecondAndNamesWhatItLacks() throws IOException {
        List<Path> files = List.of(
                record("buoy_20000101_000000", IntStream.range(0, 5), k -> 0.05 + 1.37 * k, k -> plain(k)),
                record("pier_20260301_120000", IntStream.of(9), k -> 0.2, k -> plain(k)));
        Files.writeString(
                clocks,
                "\uFEFFHydrophone;Own time;True time\r\nbuoy;2000-01-01 00:00:00;2026-03-01 12:00:00\r\n"
                        + "buoy;2000-01-01 02:46:40;\"2026-03-01 14:46:41\"\r\n"
                        + "Pier;2026-03-01 12:00:00;2026-03-01 12:00:01\r\n");
        Outcome outcome = decode(files, "--clocks", clocks);
        assertThat(Lake.packets(outcome.lines()))
                .filteredOn(packet -> packet.path("hydrophone").asText().equals("buoy"))
                .hasSize(5)
                .allSatisfy(packet -> assertThat(afterNoonS(packet))
                        .isCloseTo(1.0001 * packet.path("offset_s").asDouble(), within(2.5e-6)));
        assertThat(outcome.err()).contains("has no row for pier", "not in the input: Pier.");
    }

    @Test
    void otherRecordersInTheTableOfSyncAreNotTakenForMistypedNames() throws IOException {
        List<Path> card = List.of(record("buoy_20000101_000000", IntStream.of(9), k -> 0.2, k -> plain(k)));
        Path both = packets("p.csv", "pier,01", "pier,02", "buoy,01", "buoy,02");
        assertThat(Outcome.of("sync", both, "--keeps-time", "pier", "-o", clocks)
                        .status())
                .isZero();
        assertThat(decode(card, "--clocks", clocks).err()).doesNotContain("not in the input", "has no row");

        String synced = Files.readString(clocks);
        Files.writeString(clocks, synced + "bouy,2026-04-01 12:00:00,2026-04-01 12:00:01\n");
        assertThat(decode(card, "--clocks", clocks).err()).contains("not in the input: bouy.");
        Files.writeString(clocks, synced.replace("buoy,", "bouy,"));
        assertThat(decode(card, "--clocks", clocks).err()).contains("not in the input: bouy, pier.", "no row for buoy");
    }

    private Path packets(String name, String... hydrophoneAndPayload) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of("hydrophone,payload,user,time"),
                                Stream.of(hydrophoneAndPayload)
                                        .map(row -> row + ",1,2026-03-01 12:00:0" + row.charAt(row.length() - 1)))
                        .toList());
    }

    @Test
    void theTableKeepsNamesAsTextAndARecorderThatIsLeftOutFailsTheCommand() throws IOException {
        Path file = packets("p.csv", "pier,01", "pier,02", "=buoy,01", "=buoy,02", "far,03");
        Outcome outcome = Outcome.of("sync", file, "--keeps-time", "pier");
        assertThat(outcome.status()).isOne();
        assertThat(outcome.out()).contains("\n'=buoy,").doesNotContain("far");
        assertThat(outcome.err()).contains("far could not be placed: it shares no packet");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --keeps-time=ship | the input has only pier, buoy
            -oa.wav           | ends in .csv
            --max-search=0    | max-search
            missing.jsonl     | not a file that exists
            """)
    void wrongUsageIsExplained(String argument, String cause) throws IOException {
        Outcome.of("sync", packets("p.csv", "pier,01", "buoy,01"), argument).assertRefused(2, cause);
    }

    @Test
    void badFilesOfPacketsAreExplained() throws IOException {
        Path file = packets("p.csv", "pier,01", "buoy,1.2E+21");
        Outcome.of("sync", file).assertRefused(2, "line 3", "not hex");
        Outcome.of("sync", file, "-o", file).assertRefused(2, "is an input too");
        Path json = Files.writeString(folder.resolve("r.jsonl"), "\n{\"node\":\"a\"}\n");
        Outcome.of("sync", json).assertRefused(2, "line 2", "not a packet");
        Outcome.of("sync", Files.writeString(json, "{\"hydro")).assertRefused(2, "line 1", "not JSON");
    }
}
