package org.otolith.cli.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.otolith.pipeline.record.Packets;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Reject;
import org.otolith.sim.Arrival;

/** Prints packets and rejects, under the same names for {@code decode} and {@code tail}. */
public final class RecordPrinter {
    private static final JsonFactory JSON =
            JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
    private static final String PACKET_ROW = "%-16s %11s %4s %6s %9s %4s  %-48s %s";

    private final PrintWriter out;
    private final OutputFormat format;
    private boolean headed;

    private interface Fields {
        void write(JsonGenerator json) throws IOException;
    }

    public RecordPrinter(PrintWriter out, OutputFormat format) {
        this.out = out;
        this.format = format;
    }

    /** Whether the reader has gone, as when the output is piped to {@code head}. */
    public boolean isClosed() {
        return out.checkError();
    }

    public void print(Packet packet) {
        if (format == OutputFormat.JSONL) {
            printJson(json -> writeFields(json, packet));
            return;
        }
        if (!headed) {
            out.println(PACKET_ROW.formatted(
                    "hydrophone", "offset_s", "user", "snr_db", "speed_mps", "pass", "payload", "collision"));
            headed = true;
        }
        out.println(PACKET_ROW
                .formatted(
                        SafeText.of(packet.getHydrophone()),
                        rounded(packet.getOffsetS(), 4).toPlainString(),
                        packet.getUser(),
                        rounded(packet.getSnrDb(), 1).toPlainString(),
                        rounded(packet.getSpeedMps(), 2).toPlainString(),
                        packet.getPass(),
                        SafeText.of(Packets.payload(packet)),
                        collision(packet))
                .stripTrailing());
    }

    public void print(Reject reject) {
        if (format == OutputFormat.TABLE) {
            out.println(SafeText.of("%s partition %s offset %s: %s"
                    .formatted(reject.getTopic(), reject.getPartition(), reject.getOffset(), reject.getReason())));
            return;
        }
        printJson(json -> {
            json.writeStringField("topic", reject.getTopic());
            json.writeNumberField("partition", reject.getPartition());
            json.writeNumberField("offset", reject.getOffset());
            json.writeStringField("reason", reject.getReason());
            json.writeStringField(
                    "first_bytes",
                    HexFormat.of().formatHex(reject.getFirstBytes().array()));
        });
    }

    /** A line of a simulation's truth, under the names that a decoded packet has. */
    public void printTruth(Arrival arrival) {
        printJson(json -> {
            json.writeNumberField("channel", arrival.hydrophone());
            json.writeNumberField("user", arrival.user());
            json.writeNumberField("offset_s", rounded(arrival.offsetS(), 6));
            json.writeStringField("payload", arrival.payload().hex());
            json.writeNumberField("snr_db", rounded(arrival.snrDb(), 1));
            json.writeNumberField("speed_mps", rounded(arrival.speedMps(), 3));
        });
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

    private static void writeFields(JsonGenerator json, Packet packet) throws IOException {
        json.writeStringField("id", packet.getId());
        json.writeStringField("hydrophone", packet.getHydrophone());
        json.writeStringField("run", packet.getRun());
        json.writeStringField("file", packet.getSourceFile());
        json.writeObjectField("channel", packet.getSourceChannel());
        json.writeNumberField("user", packet.getUser());
        json.writeStringField("time", Objects.toString(packet.getTime(), null));
        json.writeNumberField("offset_s", rounded(packet.getOffsetS(), 6));
        json.writeStringField("payload", Packets.payload(packet).hex());
        json.writeNumberField("snr_db", rounded(packet.getSnrDb(), 1));
        json.writeNumberField("level_dbfs", rounded(packet.getLevelDbfs(), 1));
        json.writeNumberField("speed_mps", rounded(packet.getSpeedMps(), 3));
        json.writeNumberField("delay_spread_s", rounded(packet.getDelaySpreadS(), 6));
        json.writeNumberField("pass", packet.getPass());
        json.writeBooleanField("rescued", packet.getRescued());
        json.writeArrayFieldStart("overlapping_users");
        for (int user : packet.getOverlappingUsers()) {
            json.writeNumber(user);
        }
        json.writeEndArray();
    }

    private void printJson(Fields fields) {
        StringWriter line = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(line)) {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException("Writing to memory failed.", e);
        }
        out.println(line);
    }

    private static BigDecimal rounded(double value, int decimals) {
        return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
