package org.otolith.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.otolith.recording.RecorderFiles.NONE;
import static org.otolith.recording.RecorderFiles.guano;
import static org.otolith.recording.RecorderFiles.wav;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.recording.FileMetadata.Piece;
import org.otolith.recording.RecorderFiles.Gap;

class SoundTrapTest {
    private static final String STEM = "5001.260302005950";
    private static final Instant START = Instant.parse("2026-03-01T23:59:50.043047Z");
    static final String LOG = RecorderFiles.soundTrapLog(
            START,
            1000,
            8000,
            List.of(new Gap(1000, 500_000, 500), new Gap(2000, 3_500_000, 0), new Gap(5000, 250_000, 0)));

    @TempDir
    private Path folder;

    private ReadMetadata read(String logName, byte[] log) throws IOException {
        Files.write(folder.resolve(logName), log);
        return ReadMetadata.of(Files.write(
                folder.resolve(STEM + ".wav"),
                wav(1000, 1, NONE, new byte[16_000], guano("Timestamp: 2026-03-01T12:00:00"))));
    }

    private ReadMetadata read(String log) throws IOException {
        return read(STEM + ".log.xml", log.getBytes(StandardCharsets.UTF_8));
    }

    private static void assertRight(ReadMetadata said) {
        assertThat(said.warnings()).isEmpty();
        assertThat(said.metadata())
                .first()
                .isEqualTo(new FileMetadata(
                        TimeSource.SOUNDTRAP_LOG,
                        ReadMetadata.moment("2026-03-01T23:59:50.043047", "Z", true),
                        List.of(new Piece(0, 2000, 0), new Piece(2000, 5000, 5.5), Piece.toEndOfFile(5000, 8.75)),
                        "5001"));
    }

    @ParameterizedTest
    @CsvSource({".log.xml, UTF-8, 0", ".LOG.XML, UTF-16LE, 0", ".lOg.Xml, UTF-8, 40"})
    void theLogGivesTheStartAndTheGapsThatWereNotFilled(String ending, String charset, int others) throws Exception {
        for (int i = 0; i < others; i++) {
            Files.createFile(folder.resolve(i + ".sud"));
        }
        assertRight(read(STEM + ending, ("\uFEFF" + LOG).getBytes(charset)));
        assertRight(ReadMetadata.of(Flacs.convert(folder.resolve(STEM + ".wav"), "-5")));
    }

    @Test
    void withNoSetUpTheCountOfSamplesTellsTheHandlersApart() throws IOException {
        assertRight(read(LOG.replaceAll("(?s)<CFG.*</CFG>", "")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "3/1/2026 11:59:50 PM",
                "01/03/2026 23:59:50",
                "1.03.2026 11:59:50 p.m.",
                "2026-03-01 23:59:50 UTC"
            })
    void olderFormsOfTheDateAreRead(String written) throws IOException {
        assertRight(read(LOG.replace("2026-03-01T23:59:50", written)));
    }

    private static String byPamguard(String start) {
        int head = LOG.indexOf('\n');
        return LOG.substring(0, head)
                + LOG.substring(head).replace("2026-03-01T23:59:50", start).toUpperCase(Locale.ROOT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-02 00:59:50 CET",
                "2026-03-01 15:59:50 PST",
                "2026-03-02 05:29:50 GMT+05:30",
                "2026-03-01 23:59:50 GMT"
            })
    void pamguardsLogIsInCapitalsAndInTheComputersZone(String start) throws IOException {
        ReadMetadata said = read(byPamguard(start));
        FileMetadata.Moment moment = said.metadata().get(0).start().orElseThrow();
        assertThat(said.warnings()).isEmpty();
        assertThat(moment.local().toInstant(moment.offset().orElseThrow())).isEqualTo(START);
        assertThat(said.metadata().get(0).pieces()).hasSize(3);
    }

    @Test
    void aZoneWithSeveralMeaningsLeavesTheHourToTheNameAndKeepsTheRest() throws IOException {
        ReadMetadata said = read(byPamguard("2026-03-02 05:29:50 IST"));
        assertThat(said.warning()).contains("zone IST", "--time-zone");
        assertThat(said.metadata().get(0).start())
                .contains(new FileMetadata.Moment(
                        LocalDateTime.parse("2026-03-02T00:59:50.043047"), Optional.empty(), true));
        assertThat(said.metadata().get(0).pieces()).hasSize(3);
    }

    @Test
    void pamguardsNotesWithNoNumbersLeaveTheStartAndAWarning() throws IOException {
        ReadMetadata said = read(byPamguard("2026-03-01 23:59:50 UTC")
                .replaceAll("GAP \\d+ US AT SAMPLE \\d+", "GAP {0} US AT SAMPLE {1}")
                .replace("ADDED 500", "ADDED {0}")
                .replace("\"8000\"", "\"0\""));
        assertThat(said.warning()).contains("where 4.250 s were dropped");
        assertThat(said.metadata().get(0).start())
                .isEqualTo(ReadMetadata.moment("2026-03-01T23:59:50.043047", "Z", true));
    }

    @Test
    void noLogIsNoWarning() throws IOException {
        assertThat(read("other.log.xml", NONE).only().source()).isEqualTo(TimeSource.GUANO);
    }

    @Test
    void sumsThatDoNotAgreeWarn() throws IOException {
        assertThat(read(LOG.replace("\"8000\"", "\"9000\"")).warning()).contains("a length other than");
        assertThat(read(LOG.replace("4250000 us", "6250000 us")).warning()).contains("where 2.000 s were dropped");
    }

    @Test
    void aDamagedLogWarnsAndTheNextSourceServes() throws IOException {
        Path outside = Files.writeString(folder.resolve("outside"), "5001");
        String entity = LOG.replace(" 5001 ", "&id;");
        for (String log : List.of(
                "",
                "<ST/>",
                LOG.substring(0, LOG.length() - 30),
                LOG.replace("2026-03-01T23", "2026-13-01T23"),
                LOG.replace("43047 us", "4304700 us"),
                LOG.replace("sample 5000", "sample 50"),
                LOG.replace("Gap 250000", "Gap {0}"),
                entity,
                entity.replace("<ST>", "<!DOCTYPE ST [<!ENTITY id \"5001\">]><ST>"),
                entity.replace("<ST>", "<!DOCTYPE ST [<!ENTITY id SYSTEM \"" + outside.toUri() + "\">]><ST>"),
                LOG.replace("<ST>", "<ST>" + "<a>".repeat(100) + "</a>".repeat(100)),
                LOG.replace("<ST>", "<ST a=\"" + "x".repeat(200_000) + "\">"))) {
            ReadMetadata said = read(log);
            assertThat(said.warning()).contains("has a log, " + STEM + ".log.xml, that", "not used");
            assertThat(said.metadata()).extracting(FileMetadata::source).containsExactly(TimeSource.GUANO);
        }
    }

    @Test
    void aLogBeyondTheLimitIsNotRead() throws IOException {
        assertThat(read(STEM + ".log.xml", new byte[(16 << 20) + 1]).warning()).contains("larger than 16 MiB");
    }
}
