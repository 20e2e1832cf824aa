package org.otolith.cli.text;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.geojson.GeoJson;
import org.otolith.cli.wide.WideColumns;
import org.otolith.engine.arrivals.ArrivalColumns;
import org.otolith.engine.option.Words;
import org.otolith.engine.record.Packets;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.RecordJson;
import org.otolith.schemas.Reject;
import org.otolith.schemas.Transmission;
import org.otolith.sim.channel.Arrival;

/** Prints the output topics' records, under the same names for {@code decode} and {@code tail}. */
public final class RecordPrinter {
    private static final String PACKET_ROW = "%-16s %s%s%11s %4s %6s %9s %4s  %-48s %s";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final String TRANSMISSION_ROW = "%-16s %s%11s %4s %5s %5s  %-48s %s";
    private static final String STATUS_ROW = "%-16s %-20s %-6s %8s %10s %8s %4s %4s %8s %7s %6s";

    private static final String STATUS_HEAD = STATUS_ROW.formatted(
            "hydrophone",
            "reported_at",
            "state",
            "lag_s",
            "noise_dbfs",
            "clipped",
            "gaps",
            "late",
            "repeated",
            "decoded",
            "failed");

    private final PrintWriter out;
    private final OutputFormat format;
    private final GeoJson features;
    private final WideColumns wide;
    private boolean headed;
    private int timeWidth;
    private int fileWidth;

    public RecordPrinter(PrintWriter out, OutputFormat format) {
        this(out, format, WideColumns.NONE);
    }

    public RecordPrinter(PrintWriter out, OutputFormat format, WideColumns wide) {
        this.wide = wide;
        this.out = out;
        this.format = format;
        features = new GeoJson(out);
    }

    /** Ends the output, as GeoJSON needs. Any thread may call it, and more than once. */
    public void finish() {
        if (format == OutputFormat.GEOJSON) {
            features.finish();
        }
    }

    /** Whether the reader has gone, as when the output is piped to {@code head}. */
    public boolean isClosed() {
        return out.checkError();
    }

    /** Prints a CSV header now, so that a file with no records has one too. */
    public void begin(Schema schema) {
        if (format == OutputFormat.CSV && !headed) {
            Stream<String> extra =
                    schema.getField("payload") != null ? Stream.of("text") : wide.header(schema).stream();
            out.println(Csv.row(Stream.concat(schema.getFields().stream().map(Schema.Field::name), extra)
                    .toList()));
            headed = true;
        }
    }

    /** The first packet decides whether the table has columns for time and file. */
    public void print(Packet packet) {
        if (format != OutputFormat.TABLE) {
            printFields(packet, textCell(packet.getPayload()));
            return;
        }
        String file = SafeText.of(Objects.requireNonNullElse(packet.getFile(), "-"));
        if (!headed) {
            timeWidth = packet.getTime() == null ? 0 : time(packet.getTime()).length();
            fileWidth = packet.getFile() == null ? 0 : Math.max("file".length(), file.length());
            out.println(PACKET_ROW.formatted(
                    "hydrophone",
                    column("time", timeWidth),
                    column("file", fileWidth),
                    "offset_s",
                    "user",
                    "snr_db",
                    "speed_mps",
                    "pass",
                    "payload",
                    "collision"));
            headed = true;
        }
        double offsetS = fileWidth > 0
                ? Objects.requireNonNullElse(packet.getFileOffsetS(), packet.getOffsetS())
                : packet.getOffsetS();
        out.println(PACKET_ROW
                .formatted(
                        SafeText.of(packet.getHydrophone()),
                        column(time(packet.getTime()), timeWidth),
                        column(file, fileWidth),
                        fixed(offsetS, 4),
                        packet.getUser(),
                        fixed(packet.getSnrDb(), 1),
                        fixed(packet.getSpeedMps(), 2),
                        packet.getPass(),
                        SafeText.of(Packets.payload(packet)),
                        collision(packet))
                .stripTrailing());
    }

    public void print(Transmission transmission) {
        if (format != OutputFormat.TABLE) {
            printFields(transmission, textCell(transmission.getPayload()));
            return;
        }
        if (!headed) {
            timeWidth = transmission.getTime() == null
                    ? 0
                    : time(transmission.getTime()).length();
            out.println(TRANSMISSION_ROW.formatted(
                    "array", column("time", timeWidth), "offset_s", "user", "heard", "alone", "payload", "snr_db"));
            headed = true;
        }
        out.println(TRANSMISSION_ROW.formatted(
                SafeText.of(transmission.getArray()),
                column(time(transmission.getTime()), timeWidth),
                fixed(transmission.getOffsetS(), 4),
                transmission.getUser(),
                transmission.getReceptions().size(),
                decodedAlone(transmission),
                SafeText.of(Packets.payload(transmission.getPayload())),
                transmission.getReceptions().stream()
                        .map(heard -> SafeText.of(heard.getHydrophone()) + " " + fixed(heard.getSnrDb(), 1))
                        .collect(Collectors.joining(", "))));
    }

    /** How many hydrophones decoded it by themselves. */
    public static long decodedAlone(Transmission transmission) {
        return transmission.getReceptions().stream()
                .filter(ReceptionInfo::getDecodedAlone)
                .count();
    }

    public void print(Reject reject) {
        if (format != OutputFormat.TABLE) {
            printFields(reject, List.of());
            return;
        }
        out.println(SafeText.of("%s partition %s offset %s: %s"
                .formatted(reject.getTopic(), reject.getPartition(), reject.getOffset(), reject.getReason())));
    }

    public void print(HydrophoneStatus status) {
        print(status, STATUS_HEAD, RecordPrinter::statusRow);
    }

    private static String statusRow(HydrophoneStatus status) {

        return STATUS_ROW.formatted(
                SafeText.of(status.getHydrophone()),
                status.getReportedAt().truncatedTo(ChronoUnit.SECONDS),
                Words.of(status.getState()),
                fixed(status.getLagS(), 1),
                fixed(status.getNoiseDbfs(), 1),
                fixed(100 * status.getClippedShare(), 2) + " %",
                status.getGaps(),
                status.getLateBlocks(),
                status.getRepeatedBlocks(),
                status.getDecoded(),
                status.getFailed());
    }

    public void print(Reading reading) {
        print(reading, NodeRows.READING_HEAD, NodeRows::of);
    }

    public void print(NodeStatus status) {
        print(status, NodeRows.STATUS_HEAD, NodeRows::of);
    }

    public void print(Position position) {
        if (format == OutputFormat.GEOJSON) {
            features.print(position);
            return;
        }
        print(position, NodeRows.positionHead(position), NodeRows::of);
    }

    /** Prints the header of a table of arrivals. */
    public void beginArrivals() {
        if (format != OutputFormat.JSONL) {
            out.println(format == OutputFormat.CSV ? Csv.row(ArrivalColumns.ALL) : NodeRows.ARRIVAL_HEAD);
        }
    }

    /** Prints a row for each of a message's arrivals. */
    public void print(HeardMessage message) {
        for (FirstArrival arrival : message.arrivals()) {
            out.println(
                    switch (format) {
                        case CSV -> Csv.row(ArrivalColumns.row(message, arrival).values());
                        case JSONL -> RecordJson.write(ArrivalColumns.row(message, arrival));
                        default -> NodeRows.of(message, arrival);
                    });
        }
    }

    public void print(Link minute) {
        print(minute, LinkRows.MINUTE_HEAD, LinkRows::ofMinute);
    }

    /** A link over a whole recording, whose table needs no time. */
    void printTotal(Link link) {
        print(link, LinkRows.HEAD, LinkRows::of);
    }

    private <T extends IndexedRecord> void print(T record, String head, Function<T, String> row) {
        if (format != OutputFormat.TABLE) {
            printFields(record, List.of());
            return;
        }
        if (!headed) {
            out.println(head);
            headed = true;
        }
        out.println(row.apply(record));
    }

    /** A line of a simulation's truth, under the names that a decoded packet has. */
    public void printTruth(Arrival arrival) {
        out.println(JsonNodeFactory.instance
                .objectNode()
                .put("channel", arrival.hydrophone())
                .put("user", arrival.user())
                .put("offset_s", rounded(arrival.offsetS(), 6))
                .put("payload", arrival.payload().hex())
                .put("snr_db", rounded(arrival.snrDb(), 1))
                .put("speed_mps", rounded(arrival.speedMps(), 3)));
    }

    /** Only CSV has it. */
    private List<String> textCell(ByteBuffer payload) {
        return format == OutputFormat.CSV
                ? List.of(SafeText.text(Packets.payload(payload)).orElse(""))
                : List.of();
    }

    private void printFields(IndexedRecord record, List<String> extraCells) {
        if (format == OutputFormat.CSV) {
            Map<String, @Nullable Object> fields = RecordJson.fields(record);
            if (!headed) {
                wide.include(fields);
                begin(record.getSchema());
            }
            List<@Nullable Object> cells = new ArrayList<>(fields.values());
            cells.addAll(wide.cells(fields));
            cells.addAll(extraCells);
            out.println(Csv.row(cells));
        } else {
            out.println(RecordJson.write(record));
        }
    }

    private static String column(String text, int width) {
        return width == 0 ? "" : text + " ".repeat(1 + Math.max(0, width - text.length()));
    }

    private static String collision(Packet packet) {
        List<Integer> users = packet.getOverlappingUsers();
        String others = (users.size() == 1 ? "user " : "users ")
                + users.stream().map(String::valueOf).collect(Collectors.joining(","));
        if (users.isEmpty()) {
            return packet.getRescued() ? "rescued" : "";
        }
        return (packet.getRescued() ? "rescued from " : "with ") + others;
    }

    static String time(@Nullable Instant time) {
        return time == null ? "-" : TIME.format(time);
    }

    private static BigDecimal rounded(double value, int decimals) {
        return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }

    /** A value with so many decimals, or a dash for none. */
    static String fixed(@Nullable Number value, int decimals) {
        return value == null ? "-" : rounded(value.doubleValue(), decimals).toPlainString();
    }

    /** A value with so many significant digits, and no exponent. */
    public static String significant(double value, int digits) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }
}
