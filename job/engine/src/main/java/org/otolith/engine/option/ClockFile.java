package org.otolith.engine.option;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.otolith.engine.clock.ClockLine;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.time.Micros;
import org.otolith.modem.check.Require;

/** Reads the table of {@code --clocks}, which {@code sync} writes or a person types. Its rows may be in any order. */
public final class ClockFile {
    public static final List<String> COLUMNS = List.of("hydrophone", "own_time", "true_time");

    /** Only {@code sync} fills this column. */
    public static final String WITHIN = "within_s";

    private ClockFile() {}

    private record Entry(ClockLine.Point point, CsvTable.Row row) {}

    /** Gives {@code typed} the name in each row that {@code sync} did not write. */
    public static ClockTable read(Path path, Consumer<String> typed) {
        Map<String, TreeMap<Long, Entry>> entries = new HashMap<>();
        CsvTable.read(path, COLUMNS, row -> {
            if (row.cell(WITHIN).isEmpty()) {
                typed.accept(row.text("hydrophone"));
            }
            ClockLine.Point point =
                    new ClockLine.Point(Micros.of(row.time("own_time")), Micros.of(row.time("true_time")));
            Entry same = entries.computeIfAbsent(row.text("hydrophone"), name -> new TreeMap<>())
                    .put(point.ownMicros(), new Entry(point, row));
            if (same != null && !same.point().equals(point)) {
                throw row.error("line %s gives another true time for this own time; remove one."
                        .formatted(same.row().line()));
            }
        });
        Require.that(!entries.isEmpty(), path + " has no rows; give a hydrophone, its own time and the true time.");
        Map<String, ClockLine> lines = new HashMap<>();
        entries.forEach((name, own) -> lines.put(name, lineThrough(List.copyOf(own.values()))));
        return new ClockTable(lines);
    }

    private static ClockLine lineThrough(List<Entry> entries) {
        for (int i = 1; i < entries.size(); i++) {
            Entry before = entries.get(i - 1);
            double ppm = Math.abs(before.point().driftPpmTo(entries.get(i).point()));
            if (ppm > ClockLine.MAX_DRIFT_PPM) {
                throw entries.get(i)
                        .row()
                        .error(String.format(
                                Locale.ROOT,
                                "the clock would drift by %.0f ppm from line %d, and the limit is %.0f; check both "
                                        + "rows. If the clock was set between them, use a table for each part.",
                                ppm,
                                before.row().line(),
                                ClockLine.MAX_DRIFT_PPM));
            }
        }
        return new ClockLine(entries.stream().map(Entry::point).toList());
    }
}
