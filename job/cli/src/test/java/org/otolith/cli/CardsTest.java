package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.cli.support.Card;
import org.otolith.cli.support.CardKind;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;
import org.otolith.engine.option.YamlFile;
import org.otolith.recording.RecorderFiles;

/** {@code decode} gives each packet of a recorder's folder once, at its true time. */
class CardsTest {
    /** A name to the millisecond, the steps in which a clock is followed, and the receiver each add one or two. */
    private static final double TOLERANCE_S = 0.005;

    @TempDir
    private Path folder;

    @ParameterizedTest
    @EnumSource(CardKind.class)
    void everyKindOfFolderComesOutRight(CardKind kind) {
        Card card = kind.write(folder);
        assertThat(card.worstErrorS(card.decode().lines())).isLessThan(TOLERANCE_S);
    }

    @Test
    void aFlacBesideItsWavChangesNoPacket() throws Exception {
        Processes.needs("flac", "flac", "--version");
        Card card = CardKind.OVERLAP_AT_MIDNIGHT.write(folder.resolve("card"));
        List<String> before = card.decode().lines();
        try (Processes processes = new Processes(folder);
                Stream<Path> files = Files.walk(card.folder)) {
            List<Path> wavs = files.filter(Files::isRegularFile).toList();
            processes.start(Map.of(), "flac", "--silent", wavs).succeeds();
            assertThat(card.decode().lines()).isEqualTo(before);
            for (Path wav : wavs) {
                Files.delete(wav);
            }
        }
        assertThat(card.worstErrorS(card.decode().lines())).isLessThan(TOLERANCE_S);
    }

    @Test
    void twoRecordersWithOneNameAndOneScheduleStayTwo() throws IOException {
        for (String place : List.of("north", "south")) {
            new Card(folder.resolve(place), place.hashCode())
                    .series(2, s -> Card.name("'PAM_'uuuuMMdd_HHmmss'.wav'", s, 0));
        }
        assertThat(Lake.field(Lake.decode(folder), "hydrophone"))
                .containsExactly("north/PAM", "north/PAM", "south/PAM", "south/PAM");
    }

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("otolith.draws", 30));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aRecordingThatIsCutAnyhowGivesEachPacketOnceAtItsTimeOrNamesTheDoubt(long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        Card card = new Card(folder, seed);
        boolean exact = random.nextBoolean();
        double pace = exact && random.nextBoolean() ? 1 + random.nextDouble(-8e-4, 8e-4) : 1;
        List<String> zones = List.of("", "xx", "_xx", "xxx", "'_UTC'xxx");
        String zone = zones.get(random.nextInt(zones.size()));
        int hours = random.nextInt(-11, 13);
        List<String> times =
                List.of("uuuuMMdd_HHmmss", "uuuu-MM-dd'T'HH-mm-ss", "uuuu.MM.dd HH.mm.ss", "uuMMdd-HHmmss");
        String time = times.get(random.nextInt(times.size()))
                + (exact ? List.of("SSS", ".SSS", "_SSS").get(random.nextInt(3)) : "")
                + zone;
        int style = random.nextInt(3);
        double startS = exact ? random.nextInt(1000) / 1000.0 : 0;
        for (int run = 0, number = 1; run < 3; run++) {
            int[] cutsS = IntStream.iterate(0, s -> s + random.nextInt(2, 4))
                    .limit(random.nextInt(2, 5))
                    .toArray();
            int seconds = cutsS[cutsS.length - 1];
            byte[] samples = card.sound(
                    startS,
                    seconds,
                    pace,
                    IntStream.of(cutsS)
                            .mapToDouble(s -> s == 0 ? 0.5 : s == seconds ? s - 0.5 : s - 0.05)
                            .toArray());
            for (int k = 0; k + 1 < cutsS.length; k++, number++) {
                double fromS = cutsS[k]
                        - (k > 0 && random.nextInt(3) == 0
                                ? random.nextInt(1, 10 * (cutsS[k] - cutsS[k - 1]) - 9) / 10.0
                                : 0);
                String stamp = Card.name(time, startS + fromS * pace, hours);
                String name = List.of(
                                "buoy_" + stamp,
                                "buoy_%03d_%s".formatted(number, stamp),
                                "buoy_" + stamp + "_" + Card.name(time, startS + cutsS[k + 1] * pace, hours))
                        .get(style);
                for (String place : random.nextInt(4) == 0 ? List.of("card", "copy") : List.of("card")) {
                    card.wav(place + "/" + name + ".wav", Card.part(samples, fromS, cutsS[k + 1]));
                }
            }
            startS += seconds * pace
                    + (exact ? random.nextInt(20, 3000) / 1000.0 : random.nextInt(1, 5))
                            * (random.nextInt(4) == 0 ? 100 : 1);
        }
        Outcome outcome = card.decode("--time-zone", zone.isEmpty() ? ZoneOffset.ofHours(hours) : "Pacific/Chatham");
        // A failure shows the plan.
        System.out.println(card.decode("--list").out().replace(folder + "/", ""));
        boolean namesTheDoubt = !exact && outcome.err().matches("(?s).*(treated as rounding|known to a second).*");
        assertThat(card.worstErrorS(outcome.lines())).as(outcome.err()).isLessThan(namesTheDoubt ? 1.51 : TOLERANCE_S);
    }

    @Test
    void theListShowsThePlanAndDecodesNothing() {
        CardKind.SOUNDTRAP_DROPPED_SAMPLES.write(folder);
        CardKind.OVERLAP_AT_MIDNIGHT.write(folder.resolve("a"));
        CardKind.A_BACKUP_THAT_ALONE_HAS_ONE_FILE.write(folder.resolve("b"));
        Outcome list = Outcome.of("decode", "--list", folder);
        assertThat(String.join("\n", list.lines()).replaceAll(" +", " ").replace(folder + "/", ""))
                .contains(
                        "Recorder 5001: 1 file, 4.000 s, 1 ch at 96000 Hz",
                        "2026-03-01T23:59:50.250Z 4.000 the SoundTrap's log - wav/5001.260302005950.wav",
                        "2026-03-01T23:59:55.650Z 1.040 gap of 3.400 s",
                        "2026-03-02T00:00:00.300Z 3.700 the file name, in UTC overlap of 1.000 s",
                        "Recorder pier: 3 files",
                        "b/backup/20260301_235950.WAV: the same sound as b/pier/20260301_235950.WAV",
                        ".sud: the original of wav/");
        assertThat(list.err()).contains("seems to be local time in +01:00").doesNotContain("Packets");
        assertThat(Outcome.of("publish", "--list", folder, "--bootstrap-servers", "127.0.0.1:1")
                        .out())
                .isEqualTo(list.out());
    }

    @Test
    void aPatternReadsWhatNoRuleDoes() throws IOException {
        Card card = new Card(folder, 1);
        card.series(2, s -> Card.name("'pier-'ddMMuuuu'at'HHmmss'-x.wav'", s, 0));
        assertThat(card.worstErrorS(
                        card.decode("--name-pattern", "{name}-%d%m%Yat%H%M%S*").lines()))
                .isLessThan(TOLERANCE_S);
        card.decode("--name-pattern", "%H%M").assertRefused(2, "name-pattern gives no whole time");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-01T14:00:00+02",
                "2026-03-01T14:00:00+0200",
                "2026-03-01 12:00:00 UTC",
                "2026-03-01T12:00utc",
                "20260301T143000,0 UTC+2:30",
                "2026-03-01T13:00:00+01:00[Europe/Oslo]"
            })
    void valuesMayBeTypedAsPeopleDo(String start) {
        Path file = folder.resolve("a.wav");
        Outcome.of("transmit", "-o", file, "--sample-rate", "88,2k", "--gap", "0,25", "blåbær 水", "a\u202eb")
                .lines();
        assertThat(Outcome.of("decode", file, "--start", start, "--max-speed", "0,5", "--max-echo", "0,1s")
                        .lines())
                .satisfiesExactly(
                        head -> assertThat(head).contains("time"),
                        row -> assertThat(row).contains("12:00:00.250Z", "\"blåbær 水\""),
                        row -> assertThat(row).contains("61e280ae62"));
    }

    @Test
    void whatIsAmbiguousOrTooLowIsRefusedWithItsCure() throws IOException {
        Outcome.of("transmit", "--gap", "1,500", "a").assertRefused(2, "not a number such as");
        Path low = Files.write(
                folder.resolve("low.wav"),
                RecorderFiles.wav(48_000, 1, RecorderFiles.NONE, new byte[200], RecorderFiles.NONE));
        Outcome.of("decode", low).assertRefused(2, "--profile");
        assertThat(YamlFile.resolve(low, "~/keys.yaml"))
                .isAbsolute()
                .endsWithRaw(Path.of("keys.yaml"))
                .asString()
                .doesNotContain("~", folder.toString());
    }
}
