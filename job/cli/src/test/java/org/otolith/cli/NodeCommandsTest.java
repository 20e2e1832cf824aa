package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.cli.support.Lake;
import org.otolith.cli.support.Processes;

/** {@code transmit --node} and {@code decode --readings}, with the manual's example files. */
class NodeCommandsTest {
    private static final Path CONFIG = Processes.ROOT.resolve("examples/nodes.yaml");

    @TempDir
    private Path folder;

    private Outcome transmit(String file, Object... args) {
        return Outcome.of(
                Stream.concat(Stream.of("transmit", "--config", CONFIG, "-o", folder.resolve(file)), Stream.of(args))
                        .toArray());
    }

    private void north(String file, int counter) {
        transmit(file, "--node", "north-mooring", "--counter", counter, "temperature_c=8.12", "battery_v=3.6")
                .lines();
    }

    private Outcome readings(String format) {
        return Outcome.of("decode", folder, "--config", CONFIG, "--users", 1, "--readings", "--format", format);
    }

    @Test
    void aNodesFrameIsTheKnownValueAndTwoHydrophonesGiveOneReading() {
        north("pier_20260301T120000Z.wav", 258);
        north("buoy_20260301T120001Z.wav", 258);
        north("pier_20260301T130000Z.wav", 258);
        transmit("pier_20260301T140000Z.wav", "--user", 7, "forged").lines();
        assertThat(Lake.field(Lake.decode(folder, "--config", CONFIG), "payload"))
                .filteredOn("00010298ce3cf6460b12b162820bda6260a65d727c9d0e"::equals)
                .hasSize(3);
        Outcome json = readings("jsonl");
        assertThat(json.lines())
                .singleElement()
                .asString()
                .contains(
                        "\"node\":\"north-mooring\",\"user\":7,\"time\":\"2026-03-01T12:00:00.50",
                        "\"counter\":258,\"data\":\"032ca000000000000000000000000000\"",
                        "\"values\":{\"temperature_c\":8.12,\"battery_v\":3.6},\"hydrophones\":[\"pier\",\"buoy\"]");
        assertThat(json.err()).contains("Readings: 1. Frames refused: 1 forged, 1 replayed.");
        assertThat(json.err()).containsPattern("No reading from .*harbour-gauge");
        assertThat(Outcome.of("decode", folder, "--config", CONFIG, "--arrivals")
                        .err())
                .containsPattern("No reading from .*harbour-gauge")
                .doesNotContainPattern("No reading from .*north-mooring");
        assertThat(readings("table").lines().get(1))
                .matches("north-mooring +2026.* 258 +2  temperature_c=8.12 battery_v=3.6");
        assertThat(readings("csv").lines().get(1)).contains("\"{\"\"temperature_c\"\":8.12,");
        List<String> wide = Outcome.of("decode", folder, "--config", CONFIG, "--readings", "--format=csv", "--wide")
                .lines();
        assertThat(wide.get(0)).endsWith(",offset_s,temperature_c,battery_v,level_m,flooded");
        assertThat(wide.get(1)).endsWith(",8.12,3.6,,");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tail --wide --format csv                   | readings and nodes
            tail --topic readings --wide               | --format csv
            tail --node north                          | name no node
            tail --topic rejects --since 2h            | have no time
            tail --since 2026-04-02 --until 2026-04-01 | no record can match
            tail --since yesterday                     | 2026-04-01
            decode a.wav --wide --format csv           | give --readings
            """)
    void aChoiceOfRecordsThatCannotWorkIsRefused(String args, String cause) {
        Outcome.of((Object[]) args.split(" ")).assertRefused(2, cause);
    }

    @Test
    void anUntimedFileGivesAReadingForEachSendingOfOnePayload() {
        transmit("a.wav", "--node", "harbour-gauge", "--hex", "ff01", "ff01").lines();
        List<JsonNode> readings = Lake.packets(readings("jsonl").lines());
        assertThat(Lake.field(readings, "id")).hasSize(2).doesNotHaveDuplicates();
        assertThat(Lake.field(readings, "counter")).containsOnly("null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --node north temperature_c=1                                   | No node is named
            --node north-mooring temperature_c=1 battery_v=3               | give --counter
            --node north-mooring --counter 1 temperature_c=1               | temperature_c, battery_v
            --node north-mooring --counter 1 temperature_c=1,500 battery_v=3 | not a field's value
            --node north-mooring --counter 1 temperature_c=1 battery_v=5   | between 2.00 and 4.55
            --node north-mooring --counter 16777215 --hex 00 01            | counter
            --node north-mooring --user 3 text                             | leave out --user
            --counter 1 text                                               | give --node
            """)
    void aFrameThatCannotBeMadeIsRefused(String args, String cause) {
        transmit("a.wav", (Object[]) args.split(" ")).assertRefused(2, cause);
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void readingsNeedNodes() {
        Outcome.of("decode", folder, "--readings").assertRefused(2, "Readings need nodes");
    }
}
