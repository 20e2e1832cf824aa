package org.otolith.cli.text;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Collectors;
import org.otolith.pipeline.option.Words;
import org.otolith.pipeline.record.Packets;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordJson;
import org.otolith.schemas.Reject;
import org.otolith.sim.Arrival;

/** Prints the output topics' records, under the same names for {@code decode} and {@code tail}. */
public final class RecordPrinter {
    private static final String PACKET_ROW = "%-16s %11s %4s %6s %9s %4s  %-48s %s";
    private static final String STATUS_ROW = "%-16s %-20s %-6s %8s %10s %8s %4s %4s %8s %7s %6s";

    private final PrintWriter out;
    private final OutputFormat format;
    private boolean headed;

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
            out.println(RecordJson.write(packet));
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
        out.println(RecordJson.write(reject));
    }

    public void print(HydrophoneStatus status) {
        if (format == OutputFormat.JSONL) {
            out.println(RecordJson.write(status));
            return;
        }
        if (!headed) {
            out.println(STATUS_ROW.formatted(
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
                    "failed"));
            headed = true;
        }
        Float noiseDbfs = status.getNoiseDbfs();
        out.println(STATUS_ROW.formatted(
                SafeText.of(status.getHydrophone()),
                status.getReportedAt().truncatedTo(ChronoUnit.SECONDS),
                Words.of(status.getState()),
                rounded(status.getLagS(), 1).toPlainString(),
                noiseDbfs == null ? "-" : rounded(noiseDbfs, 1).toPlainString(),
                rounded(100 * status.getClippedShare(), 2).toPlainString() + " %",
                status.getGaps(),
                status.getLateBlocks(),
                status.getRepeatedBlocks(),
                status.getDecoded(),
                status.getFailed()));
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

    private static String collision(Packet packet) {
        List<Integer> users = packet.getOverlappingUsers();
        String others = (users.size() == 1 ? "user " : "users ")
                + users.stream().map(String::valueOf).collect(Collectors.joining(","));
        if (users.isEmpty()) {
            return packet.getRescued() ? "rescued" : "";
        }
        return (packet.getRescued() ? "rescued from " : "with ") + others;
    }

    private static BigDecimal rounded(double value, int decimals) {
        return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
