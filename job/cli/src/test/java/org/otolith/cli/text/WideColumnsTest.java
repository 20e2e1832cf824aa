package org.otolith.cli.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.otolith.cli.wide.WideColumns;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

class WideColumnsTest {
    private final StringWriter out = new StringWriter();
    private final List<String> notices = new ArrayList<>();

    private RecordPrinter printer(OutputFormat format, WideColumns columns) {
        return new RecordPrinter(new PrintWriter(out, true), format, columns);
    }

    private static Reading reading(Map<String, Object> values) {
        return new Reading("id", "north", 7, null, null, ByteBuffer.allocate(0), values, List.of(), 9f, "run", 0.0);
    }

    @Test
    void eachFieldHasAColumnOfItsOwnAndALateOneIsNamedOnce() {
        List<String> fields = List.of("Time", "values.Time", "+cmd|a", "o2", "o2");
        RecordPrinter printer = printer(OutputFormat.CSV, WideColumns.ofValues(fields, notices::add));
        Map<String, Object> first = new HashMap<>(Map.of("Time", Long.MAX_VALUE, "values.Time", -1.5, "first", 1e-7));
        first.put("o2", null);
        printer.print(reading(first));
        printer.print(reading(Map.of("o2", 8.12, "late", 3L)));
        printer.print(reading(Map.of("late", 4L)));
        List<String> lines = out.toString().lines().toList();
        assertThat(lines.get(0))
                .isEqualTo("id,node,user,time,counter,data,values,hydrophones,snr_db,run,offset_s,"
                        + "values.Time,values.values.Time,'+cmd|a,o2,first");
        assertThat(lines.get(1)).endsWith(",0.000000,9223372036854775807,-1.5,,,0.0000001");
        assertThat(lines.get(2)).contains("\"\"late\"\":3").endsWith(",0.000000,,,,8.12,");
        assertThat(notices).singleElement().asString().contains("'late'", "column values");
    }

    @Test
    void aStatusShowsEveryRefusal() {
        Map<String, Long> refused = Map.of("forged", 1L, "replayed", 2L, "restarted", 3L, "incomplete", 0L);
        NodeStatus status =
                new NodeStatus("north", 7, NodeState.HEARD, Instant.EPOCH, null, 5L, 0L, refused, "pier", 9f);
        printer(OutputFormat.CSV, WideColumns.ofRefusals(notices::add)).print(status);
        printer(OutputFormat.TABLE, WideColumns.NONE).print(status);
        List<String> lines = out.toString().lines().toList();
        assertThat(lines.get(0)).endsWith(",snr_db,forged,replayed,restarted,no-entry,incomplete");
        assertThat(lines.get(1)).endsWith(",9.0,1,2,3,0,0");
        assertThat(lines.get(3)).matches("north +7 heard +- +5 +0 +1 +2 +9.0  pier +100.00 %  restarted=3");
    }
}
