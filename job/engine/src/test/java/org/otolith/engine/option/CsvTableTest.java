package org.otolith.engine.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
    @TempDir
    Path folder;

    private List<String> read(String text) throws IOException {
        List<String> rows = new ArrayList<>();
        CsvTable.read(
                Files.writeString(folder.resolve("t.csv"), text),
                List.of("name", "own_time"),
                row -> rows.add(row.text("name") + " " + row.time("own_time")));
        return rows;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "name,own_time\n07,2026-03-01T12:00:00.25Z",
                "\uFEFFName;Own time;note\r\n'07;2026-03-01 12:00:00,250;a, b\r\n;;\r\n",
                "Clocks\n\n\"OWN_TIME\",\"name\"\n\"2026-03-01 13:00:00.25+01:00\", \"07\"\n",
                "sep=;\n\"name\";\"own-time\"\n07;2026/3/1 12:00:00.25 UTC\n",
                "name\town_time\r07\t2026-03-01 12:00:00.25\r"
            })
    void readsWhatSpreadsheetsSave(String text) throws IOException {
        assertThat(read(text)).containsExactly("07 2026-03-01T12:00:00.250Z");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,01/02/2026 12:00:00",
                "a,2026-03-01 12:00",
                "a,2026-02-30 12:00:00",
                "a,2026-03-01 12:00:00,25",
                ",2026-03-01 12:00:00"
            })
    void namesTheLineOfABadRow(String row) {
        assertThatThrownBy(() -> read("name,own_time\n\n" + row + "\n")).hasMessageContaining("t.csv, line 3: ");
    }

    @Test
    void aUnitInBracketsIsPartOfAColumnsName() throws IOException {
        List<Double> depthsM = new ArrayList<>();
        Path table = Files.writeString(folder.resolve("t.csv"), "Name;Depth (m)\npen;8,5\n");
        CsvTable.read(table, List.of("depth_m"), row -> depthsM.add(row.number("depth_m")));
        assertThat(depthsM).containsExactly(8.5);
    }

    @Test
    void namesTheColumnsThatItNeedsAndAnOpenQuote() {
        assertThatThrownBy(() -> read("name,time\n"))
                .hasMessageContaining("no column own_time;")
                .hasMessageContaining("the columns name, own_time");
        assertThatThrownBy(() -> read("a,b\n")).hasMessageContaining("has no header");
        assertThatThrownBy(() -> read("name,own_time\n\"a,b\n")).hasMessageContaining("after line 1: a quote");
    }
}
