package org.otolith.cli.sync;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.option.CsvTable;
import org.otolith.engine.sync.Heard;
import org.otolith.engine.sync.Source;
import org.otolith.engine.time.Micros;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Payload;

/** Reads packets as {@code decode} and {@code tail} print them, in JSON Lines or CSV, and sorts them by recorder. */
public final class PacketFiles {
    private static final List<String> COLUMNS = List.of("hydrophone", "user", "payload", "time");

    /** Enough to pass a byte order mark and empty lines. */
    private static final int FIRST_BYTES = 16;

    private final Map<String, Source> sources = new LinkedHashMap<>();

    /** So that the packets of a hydrophone share one copy of its name. */
    private final Map<String, String> names = new HashMap<>();

    /** Whether a file's name is that of a file of packets. */
    public static boolean holdsPackets(Path path) {
        return !Files.isDirectory(path)
                && path.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.(jsonl|ndjson|json|csv|tsv|txt)");
    }

    public Collection<Source> sources() {
        return sources.values();
    }

    public void read(Path path) throws IOException {
        Require.that(Files.isRegularFile(path), path + " is not a file that exists.");
        Require.that(Files.size(path) > 0, path + " is empty; give a file with packets.");
        if (isJson(path)) {
            readJson(path);
        } else {
            CsvTable.read(path, COLUMNS, this::add);
        }
    }

    private static boolean isJson(Path path) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return new String(in.readNBytes(FIRST_BYTES), StandardCharsets.ISO_8859_1).contains("{");
        }
    }

    private void readJson(Path path) throws IOException {
        try (MappingIterator<JsonNode> records =
                new JsonMapper().readerFor(JsonNode.class).readValues(path.toFile())) {
            while (records.hasNextValue()) {
                int line = records.getParser().currentLocation().getLineNr();
                JsonNode record = records.nextValue();
                List<String> cells = COLUMNS.stream()
                        .map(column ->
                                record.hasNonNull(column) ? record.get(column).asText() : "")
                        .toList();
                CsvTable.Row row = new CsvTable.Row(path, line, COLUMNS, cells, false);
                if (!COLUMNS.stream().allMatch(record::has)) {
                    throw row.error("this is not a packet, which has %s.".formatted(String.join(", ", COLUMNS)));
                }
                add(row);
            }
        } catch (JsonProcessingException e) {
            String line =
                    e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNr();
            throw new SettingException(path + line + ": this is not JSON; remove the line if it was cut short.", e);
        }
    }

    private void add(CsvTable.Row row) {
        String hydrophone = names.computeIfAbsent(row.text("hydrophone"), name -> name);
        Source source = sources.computeIfAbsent(ClockTable.recorderOf(hydrophone), Source::ofPackets);
        if (!row.text("payload").matches("(?:\\p{XDigit}{2})++")) {
            throw row.error("payload is not hex; a spreadsheet may have taken it for a number.");
        }
        if (!row.cell("time").isEmpty()) {
            Payload payload = Payload.ofHex(row.text("payload"));
            source.add(Heard.of(hydrophone, (int) row.number("user"), payload, Micros.of(row.time("time"))));
        }
    }
}
