package org.otolith.engine.arrivals;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.SettingException;

/** How a table's cells are read, at a site whose hydrophones share one clock. */
class ArrivalTableTest {
    private static final Site SITE = new Site(
            null,
            SoundSpeed.DEFAULT,
            20,
            List.of(
                    new Station("a", new Place(0, 0, 5), 0.1),
                    new Station("b", new Place(100, 0, 5), 0.1),
                    new Station("c", new Place(0, 3000, 5), 0.1)),
            List.of());
    private static final long NOON_MICROS = 1_772_366_400_000_000L;
    private static final String PLAIN = """
            hydrophone,node,time
            a,fish,2026-03-01T12:00:00.125Z
            b,fish,2026-03-01T12:00:00.151Z
            a,fish,2026-03-01T12:00:09Z
            """;

    private final List<String> warnings = new ArrayList<>();

    @TempDir
    private Path folder;

    private List<HeardMessage> read(String text, Charset charset) throws IOException {
        List<HeardMessage> messages = new ArrayList<>();
        Path table = Files.writeString(folder.resolve("arrivals.csv"), text, charset);
        new ArrivalTable(table, SITE, folder, warnings::add).forEachMessage(messages::add, () -> false);
        return messages;
    }

    private List<HeardMessage> read(String text) throws IOException {
        return read(text, UTF_8);
    }

    @Test
    void threeColumnsAreEnough() throws IOException {
        float roundingS = (float) (1e-3 / Math.sqrt(12));
        assertThat(read(PLAIN))
                .extracting(HeardMessage::arrivals)
                .containsExactly(
                        List.of(
                                new FirstArrival("a", NOON_MICROS + 125_000, "", 0, roundingS),
                                new FirstArrival("b", NOON_MICROS + 151_000, "", 0, roundingS)),
                        List.of(new FirstArrival("a", NOON_MICROS + 9_000_000, "", 8.875, roundingS)));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\uFEFFTime;Note;NODE;Hydrophone\r\n2026-03-01 12:00:09,000;;fish;a\r\n;;;\r\n\r\n"
                        + "\"2026-03-01 12:00:00,151\";\"x;y\";\"fish\";b\r\n2026-03-01 13:00:00,125+01:00;;fish;a\r\n",
                "\uFEFFhydrophone\tnode\ttime\tdepth_m\na\tfish\t1772366400,125\tNA\n"
                        + "b\tfish\t1772366400.151\na\tfish\t1772366409\n"
            })
    void aSpreadsheetsFormsGiveTheSameMessages(String text) throws IOException {
        assertThat(read(text)).isEqualTo(read(text, UTF_16LE)).isEqualTo(read(PLAIN));
    }

    @Test
    void theOptionalColumnsAreTakenAsTheyAre() throws IOException {
        assertThat(read("""
                hydrophone;node;time;message;user;depth_m;uncertainty_s;run;offset_s
                b;fish;2026-03-01T12:00:03.000001Z;'007;5;12,345;2,5E-05;r2;1,500
                a;fish;2026-03-01T12:00:00.000002Z;'007;5;12,345;0,001;r1;7
                a;fish;2026-03-01T12:00:01.000002Z;'007;5;12,345;0,001;r1;8
                """))
                .containsExactly(new HeardMessage(
                        "007",
                        "fish",
                        5,
                        NOON_MICROS + 2,
                        12.345,
                        List.of(
                                new FirstArrival("a", NOON_MICROS + 2, "r1", 7, 0.001f),
                                new FirstArrival("b", NOON_MICROS + 3_000_001, "r2", 1.5, 2.5e-5f))));
    }

    @Test
    void anIdThatRepeatsWithinAMinuteIsCounted() throws IOException {
        assertThat(read("hydrophone,node,time,message\na,auv,10.1,7\na,auv,10.2,7\na,auv,40.1,7\na,auv,99.1,7\n"))
                .hasSize(2);
        assertThat(warnings).singleElement().asString().contains("within a minute", "Rows left out: 1.");
    }

    @Test
    void aHydrophoneHasAnOffsetInEveryRowOrInNone() throws IOException {
        String rows = "hydrophone,node,time,offset_s\na,auv,10.1,0.1\nb,auv,10.15,\nb,auv,20.15,NA\n";
        assertThat(read(rows)).hasSize(2);
        assertThatThrownBy(() -> read(rows + "a,auv,20.1,NA\n"))
                .hasMessageContaining("line 5: only one of this row and line 2 has an offset_s");
    }

    @Test
    void hydrophonesThatTheSiteLacksAreNamed() throws IOException {
        assertThat(read(PLAIN + "pier,fish,2026-03-01T12:00:00.1Z\n")).isEqualTo(read(PLAIN));
        assertThat(warnings).singleElement().asString().contains("pier. Rows left out: 1.");
    }

    @Test
    void aRowThatFitsTwoMessagesIsLeftOut() throws IOException {
        assertThat(read("hydrophone,node,time\na,auv,10.1\na,auv,11.1\nc,auv,11.5\n"))
                .hasSize(2)
                .allMatch(message -> message.arrivals().size() == 1);
        assertThat(warnings).singleElement().asString().contains("fit two messages", "Rows left out: 1.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            a,fish,2026-03-01 12:00                            | line 2: time is '2026-03-01 12:00'
            a,fish,07:46.6                                     | line 2: time is '07:46.6'
            a,fish,01/03/2026 12:00:00.125                     | line 2: time is '01/03/2026
            a,fish,1772366400125                               | line 2: time is '1772366400125'
            a,fish,2026-03-01 12:00:05                         | line 2: time is '2026-03-01 12:00:05', and every
            a,fish,1.77E+09                                    | is a whole second
            a,fish,1.5 b,fish,1 b,fish,12 b,fish,23            | line 3: time is '1', and every time of b
            a,,1.5                                             | line 2: node is empty
            a,fish,1.5,m1 b,fish,1.6                           | line 3: only one of this row and line 2 has a message
            a,fish,1.5,,2.5                                    | line 2: user is '2.5'
            a,fish,1.5,,,-1                                    | line 2: uncertainty_s is '-1'; give 0 to 1
            x,fish,1.5 y,fish,1.6                              | under the table's names: x, y.
            """)
    void aWrongTableIsRefused(String rows, String words) {
        String text = "hydrophone,node,time,message,user,uncertainty_s\n" + rows.replaceAll(" (?=[a-z],)", "\n");
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(SettingException.class)
                .hasMessageContaining(words);
    }

    @Test
    void aSpreadsheetsCountOfDaysIsNotTakenForSeconds() {
        String rows = IntStream.range(0, 20)
                .mapToObj(i -> "a,fish," + (46_082.5 + i * 30.1 / 86_400))
                .collect(Collectors.joining("\n"));
        assertThatThrownBy(() -> read("hydrophone,node,time\n" + rows)).hasMessageContaining("count of days");
    }
}
