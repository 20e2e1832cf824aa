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

    @Test
    void aPointThatMayPartThousandsIsRefusedWhereCommasAreDecimal() throws IOException {
        for (String text : List.of("x;y\n-1.350;2", "x,y\n-1.350,\"2,5\"")) {
            assertThatThrownBy(() -> thousands(text)).hasMessageContainingAll("line 2: x", "write -1350 or -1.3500.");
        }
        assertThat(thousands("x,y\n1.350,2")).containsExactly(1.35);
        assertThat(thousands("x;y\n1.35;2\n0.350;2\n1.3500;2\n1350.125;2")).containsExactly(1.35, 0.35, 1.35, 1350.125);
    }

    private List<Double> thousands(String text) throws IOException {
        List<Double> numbers = new ArrayList<>();
        CsvTable.read(Files.writeString(folder.resolve("t.csv"), text), List.of("x"), row -> {
            row.refuseThousandsPoint("x");
            numbers.add(row.number("x"));
        });
        return numbers;
    }
}
