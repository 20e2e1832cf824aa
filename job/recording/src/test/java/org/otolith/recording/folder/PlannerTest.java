package org.otolith.recording.folder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.SampleEncoding;
import org.otolith.recording.TimeSource;
import org.otolith.recording.metadata.FileNameTime;
import org.otolith.recording.metadata.NamePattern;

/** Plans for files that have a name and a length, and no samples to compare. */
class PlannerTest {
    private static final ZoneId OSLO = ZoneId.of("Europe/Oslo");
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");

    private static RecordingFile take(String path, double seconds, FileMetadata... said) {
        return take(path, seconds, "", List.of(said));
    }

    private static RecordingFile take(String path, double seconds, String device, List<FileMetadata> said) {
        Optional<FileNameTime> nameTime = FileNameTime.in(RecordingFile.stem(Path.of(path)), false);
        return new RecordingFile(
                Path.of("/data", path),
                new AudioFormat(96_000, 1, SampleEncoding.INT16),
                Math.round(96_000 * seconds),
                true,
                nameTime,
                StartTime.all(said, nameTime, OSLO),
                List.of(),
                device,
                Optional.empty());
    }

    private static RecordingFile take(String path, FileMetadata... said) {
        return take(path, 60, said);
    }

    private static FileMetadata at(int minute) {
        return new FileMetadata(
                TimeSource.BROADCAST_WAV,
                Optional.of(new FileMetadata.Moment(LocalDateTime.of(2026, 3, 1, 12, minute), Optional.empty(), false)),
                List.of(),
                "");
    }

    private static InputHints hints(Optional<String> hydrophone, Optional<Instant> start) {
        return new InputHints(hydrophone, start, Optional.of(OSLO), Optional.empty(), Optional.empty());
    }

    private static Planner.Plan plan(RecordingFile... takes) {
        return new Planner(hints(Optional.empty(), Optional.empty()), false)
                .plan(List.of(takes))
                .orElseThrow();
    }

    private static List<String> names(RecordingFile... takes) {
        return plan(takes).recorders().stream()
                .map(recorder -> recorder.name() + " " + recorder.files().size())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "67416073.260301120000.wav, 67416073, 2026-03-01T11:00:00Z",
        "201012345.200101120000.wav, 201012345, 2020-01-01T11:00:00Z",
        "20120101.260301120000.wav, 20120101, 2026-03-01T11:00:00Z",
        "pier/20260301/20260301_120000.WAV, pier, 2026-03-01T11:00:00Z",
        "pier/20260301_120000T.WAV, pier, 2026-03-01T11:00:00Z",
        "PAM_20260701_120000_250.wav, PAM, 2026-07-01T10:00:00.250Z",
        "SBW1234_20260301_120001.flac, SBW1234, 2026-03-01T11:00:01Z",
        "AMAR613.1.20260301T120000Z.wav, AMAR613.1, 2026-03-01T12:00:00Z",
        "channelA_2026-03-01_12-00-00.wav, channelA, 2026-03-01T11:00:00Z",
        "buoy_20260301T120000-0500_left.wav, buoy_left, 2026-03-01T17:00:00Z",
        "site_260301_120000.wav, site, 2026-03-01T11:00:00Z",
        "a_2026-03-01_12-00-00_+0200.wav, a, 2026-03-01T10:00:00Z",
        "a_2026-03-01_12-00-00_+0100.wav, a_+0100, 2026-03-01T11:00:00Z",
        "a_20260301T120000+02:00.wav, a, 2026-03-01T10:00:00Z",
        "a_20260301T120000.250+0545.wav, a, 2026-03-01T06:15:00.250Z",
        "a_20260301_120000+02.wav, a, 2026-03-01T10:00:00Z",
        "a_20260301T120000-03.wav, a, 2026-03-01T15:00:00Z",
        "a_20260301_120000-03.wav, a_03, 2026-03-01T11:00:00Z",
        "a_20260301_120000_-03-30.wav, a, 2026-03-01T15:30:00Z",
        "a_20260301_120000_UTC_left.wav, a_left, 2026-03-01T12:00:00Z",
        "a_20260301_120000 (utc-3).wav, a, 2026-03-01T15:00:00Z",
        "a_20260301_120000GMT+5:30.wav, a, 2026-03-01T06:30:00Z",
        "a_UTC_20260301_120000.wav, a, 2026-03-01T12:00:00Z",
        "a_20260301_120000_PDT.wav, a, 2026-03-01T19:00:00Z",
        "a_20260301_120000_WEST.wav, a_WEST, 2026-03-01T11:00:00Z",
        "a_20260301T120000_20260301T120100Z.wav, a, 2026-03-01T12:00:00Z",
        "a_260301-120000_260301-120100Z.wav, a, 2026-03-01T12:00:00Z",
        "a_20260301_120000_120100Z.wav, a, 2026-03-01T12:00:00Z",
        "a_20260301_120000_250100.wav, a, 2026-03-01T11:00:00.250100Z",
        "a_20260301_120000250.wav, a, 2026-03-01T11:00:00.250Z",
        "a_20260301120000250Z.wav, a, 2026-03-01T12:00:00.250Z",
        "a 2026.03.01 12.00.00.wav, a, 2026-03-01T11:00:00Z",
        "a 2026-03-01 at 12.00.00.wav, a, 2026-03-01T11:00:00Z",
        "a_260301_12.00.00.wav, a, 2026-03-01T11:00:00Z",
        "a_2026-03-01_12.05.wav, a, 2026-03-01T11:05:00Z",
        "a 2026-03-01 at 01.00.00 PM.wav, a, 2026-03-01T12:00:00Z",
        "a_20260301_120500am.wav, a, 2026-02-28T23:05:00Z",
        "a_20260301_120000_192kHz.wav, a_kHz, 2026-03-01T11:00:00Z",
        "a_20260301_120000_300s.wav, a_s, 2026-03-01T11:00:00Z",
        "a_20260301_120000-120100.wav, a_120100, 2026-03-01T11:00:00Z",
        "a_20260301_120000_left_UTC.wav, a_left, 2026-03-01T12:00:00Z",
        "a_20260301_120000_UTC+5.5.wav, a, 2026-03-01T06:30:00Z",
        "a_20260301_120000_UTC+2h.wav, a, 2026-03-01T10:00:00Z",
        "a_20260301_120000 (+0200).wav, a, 2026-03-01T10:00:00Z",
        "a_20260301_120000Zone3.wav, a_Zone3, 2026-03-01T11:00:00Z",
        "pier/2026.03.01/20260301_120000.WAV, pier, 2026-03-01T11:00:00Z",
        "moth/69A42A40.WAV, moth, 2026-03-01T12:00:00Z",
        "67416073.wav, 67416073,",
        "take_20261301_120000.wav, take_20261301_120000,",
        "123456789012.wav, 123456789012,",
        "lake.1.wav, lake.1,"
    })
    void aNameGivesTheRecorderAndTheTime(String path, String recorder, @Nullable Instant time) {
        assertThat(take(path).start().map(StartTime::time)).isEqualTo(Optional.ofNullable(time));
        assertThat(names(take(path))).containsExactly(recorder + " 1");
    }

    @ParameterizedTest
    @CsvSource({
        "{name}_%d%m%Y-%H%M%S*, pier_01032026-120005_x7.wav, pier, 2026-03-01T12:00:05,",
        "%d%b%y %Hh%M %z.wav, 01MAR26 9h05 -03:30.wav, '', 2026-03-01T09:05, -03:30",
        "{name}.%Y.%j.%H%M%S.%f, OO.HYS.2026.060.120000.25.flac, OO.HYS, 2026-03-01T12:00:00.25,",
        "*%d%m%Y-%H%M%S, pier_21032026-120005.wav, '', 2026-03-21T12:00:05,",
        "*%s, ab1772366400.wav, '', 2026-03-01T12:00, Z",
        "??%s, ab1772366400.wav, '', 2026-03-01T12:00, Z"
    })
    void aPatternCoversTheRest(
            String pattern, String file, String name, LocalDateTime time, @Nullable ZoneOffset offset) {
        FileNameTime nameTime = new NamePattern(pattern).match(file).orElseThrow();
        assertThat(nameTime).returns(name, FileNameTime::recorder);
        assertThat(nameTime.start())
                .returns(time, FileMetadata.Moment::local)
                .returns(Optional.ofNullable(offset), FileMetadata.Moment::offset);
        assertThat(new NamePattern(pattern).match("other.wav")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "a_010326_120000.wav, year first",
        "a_21-03-26_12-00-00.wav, year first",
        "a_20260301_120000.5.wav, part of a second",
        "a_20260301_120000-250.wav, part of a second",
        "a_20260301_120000_MSK.wav, --time-zone",
        "a_20260301_120000_cest.wav, --time-zone"
    })
    void whatANameLeavesUnclearIsTold(String path, String words) {
        assertThat(plan(take(path)).notes().sentences())
                .singleElement()
                .asString()
                .contains(words);
    }

    @Test
    void devicesThatTakeTurnsAreTwoAndOneThatReplacesAnotherIsNot() {
        assertThat(names(takesBy("A", "B", "A", "B"))).containsExactly("a/A 2", "a/B 2");
        assertThat(names(takesBy("A", "A", "B", "B"))).containsExactly("a 4");
    }

    private static RecordingFile[] takesBy(String... devices) {
        return IntStream.range(0, devices.length)
                .mapToObj(i -> take("a_20260301_12%d000.wav".formatted(i), 60, devices[i], List.of()))
                .toArray(RecordingFile[]::new);
    }

    @Test
    void metadataWinsOverTheNameAndAGivenStartOverBoth() {
        RecordingFile first = take("a_20200101_000000.wav", at(0));
        assertThat(first.start().orElseThrow().time()).isEqualTo("2026-03-01T11:00:00Z");
        assertThat(plan(first).notes().sentences())
                .singleElement()
                .asString()
                .contains("Broadcast WAV metadata, which is used", "2019-12-31T23:00:00Z by the file name");
        Planner given = new Planner(hints(Optional.of("a"), Optional.of(Instant.EPOCH)), false);
        assertThat(given.plan(List.of(take("a_20260301_120500.wav"), first))
                        .orElseThrow()
                        .recorders()
                        .get(0)
                        .files())
                .map(file -> file.start().orElseThrow().getEpochSecond())
                .containsExactly(0L, 300L);
        assertThat(given.plan(List.of(first, take("b.wav")))).isEmpty();
    }

    @Test
    void filesThatCannotBeOneInstrumentsAreToldApart() {
        assertThat(names(take("1/PAM_20260301_120000.wav"), take("2/PAM_20260301_120100.wav")))
                .containsExactly("PAM 2");
        assertThat(names(take("north/PAM_20260301_120000.wav"), take("south/PAM_20260301_120010.wav")))
                .containsExactly("north/PAM 1", "south/PAM 1");
        assertThat(names(take("north/take.wav"), take("south/take.wav")))
                .containsExactly("north/take 1", "south/take 1");
        assertThat(names(take("ZOOM0001.WAV", at(0)), take("ZOOM0002.WAV", at(1))))
                .containsExactly("ZOOM 2");
        assertThat(names(take("ZOOM0001_Tr1.WAV", at(0)), take("ZOOM0002_Tr1.WAV", at(1))))
                .containsExactly("ZOOM_Tr1 2");
        assertThat(names(take("buoy1.wav", at(0)), take("buoy2.wav", at(0)))).containsExactly("buoy1 1", "buoy2 1");
    }

    /** Each file lasts a minute, and the number after @ is that of its start. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a_1_@00 a_2_@01                                  | a 2
            a_001_@00 a_002_@07 a_003_@30                    | a 3
            a_@00_9.5C a_@10_9.5C a_@20_10.1C a_@30_8.0C     | a 4
            a_@00_3f9c a_@01_77ab a_@02_c001                 | a 3
            rec0001_@00 rec0002_@05 rec0003_@10              | rec 3
            n1_7_@00 n2_3_@00 n1_8_@01 n2_4_@01              | n1 2, n2 2
            a_1_@00_ch1 a_1_@00_ch2 a_2_@01_ch1 a_2_@01_ch2  | a_ch1 2, a_ch2 2
            buoy1_@00 buoy2_@01                              | buoy1 1, buoy2 1
            SBW1234_@00 SBW1235_@10 SBW1236_@20              | SBW1234 1, SBW1235 1, SBW1236 1
            site_1_@00 site_2_@30                            | site_1 1, site_2 1
            site_1_@00 site_2_@01 site_1_@02 site_2_@03      | site_1 2, site_2 2
            site_1_@00 site_1_@01 site_2_@30 site_2_@31      | site_1 2, site_2 2
            5001.@00 5002.@01 5003.@09                       | 5001 1, 5002 1, 5003 1
            """)
    void aRecorderIsWhatItsNamesHaveInCommon(String files, String recorders) {
        assertThat(String.join(
                        ", ",
                        names(Stream.of(files.split(" +"))
                                .map(name -> take(name.replaceFirst("@(\\d\\d)", "20260301_12$100") + ".wav"))
                                .toArray(RecordingFile[]::new))))
                .isEqualTo(recorders);
    }

    @Test
    void overlapsAndTimesThatCameTwiceAreToldOf() {
        assertThat(plan(take("a_20260301_120000.wav"), take("a_20260301_120059.wav"))
                        .notes()
                        .sentences())
                .isEmpty();
        assertThat(plan(take("a_20260301_120000.wav"), take("a_20260301_120000.flac"))
                        .notes()
                        .sentences())
                .singleElement()
                .asString()
                .contains("starts before");
        assertThat(plan(take("a_20261025_023000.wav")).notes().sentences())
                .singleElement()
                .asString()
                .contains("came twice");
    }

    private static Planner.Plan series(int files, double seconds, String fraction, IntToDoubleFunction startS) {
        DateTimeFormatter name = DateTimeFormatter.ofPattern("'a_'uuuuMMdd'T'HHmmss" + fraction + "'Z.wav'")
                .withZone(ZoneOffset.UTC);
        return plan(IntStream.range(0, files)
                .mapToObj(i -> take(name.format(NOON.plusMillis(Math.round(1000 * startS.applyAsDouble(i)))), seconds))
                .toArray(RecordingFile[]::new));
    }

    private static void assertPlaced(Planner.Plan plan, IntToDoubleFunction trueS, double toleranceS, long runs) {
        List<PlacedFile> files = plan.recorders().get(0).files();
        for (int i = 0; i < files.size(); i++) {
            assertThat(Duration.between(NOON, files.get(i).start().orElseThrow())
                                    .toMillis()
                            / 1000.0)
                    .as("file %s", i)
                    .isCloseTo(trueS.applyAsDouble(i), within(toleranceS));
        }
        assertThat(files.stream().filter(file -> !file.joint().joins()).count()).isEqualTo(runs);
    }

    @Test
    void roundingAndJitterMoveNoFile() {
        Random random = new Random(1);
        assertPlaced(series(500, 59.7, "", i -> 59.7 * i), i -> 59.7 * i, 0.002, 1);
        assertPlaced(series(500, 60, "", i -> 60 * i + (i == 0 ? 0 : random.nextInt(3) - 1)), i -> 60 * i, 0.002, 1);
        assertPlaced(
                series(500, 60, ".SSS", i -> 60 * i + (i == 0 ? 0 : random.nextDouble(-0.05, 0.05))),
                i -> 60 * i,
                0.002,
                1);
    }

    @Test
    void pausesAreToldFromBoth() {
        assertPlaced(series(6, 4, "", i -> 5 * i), i -> 5 * i, 0.002, 6);
        assertPlaced(series(100, 3600, "", i -> 3601 * i), i -> 3601 * i, 0.002, 100);
        IntToDoubleFunction once = i -> 600 * i + (i >= 500 ? 2 : 0);
        assertPlaced(series(1000, 600, "", once), once, 0.002, 2);
        assertPlaced(series(6, 4, ".SSS", i -> 4.1 * i), i -> 4.1 * i, 0.002, 1);
        assertPlaced(series(6, 4, ".SSS", i -> 4.4 * i), i -> 4.4 * i, 0.002, 6);
        assertThat(series(2, 4, "", i -> 5 * i).notes().sentences())
                .singleElement()
                .asString()
                .contains("treated as rounding");
    }

    /** Three weeks of files of ten minutes, with a crystal that the temperature moves. */
    @ParameterizedTest
    @CsvSource({"'', 40, 1.6", "'', -90, 1.6", ".SSS, 40, 0.002", ".SSS, -500, 0.002"})
    void timesFollowTheClockOverWeeksAndEveryJointHolds(String fraction, double ppm, double toleranceS) {
        IntToDoubleFunction trueS = i -> 600 * i * (1 + 1e-6 * ppm) + 3 * Math.sin(i / 300.0);
        assertPlaced(series(3024, 600, fraction, trueS), trueS, toleranceS, 1);
    }
}
