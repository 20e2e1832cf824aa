package org.otolith.cli.text;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.node.ShareDelivered;
import org.otolith.engine.option.Words;
import org.otolith.engine.record.Packets;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.time.Micros;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordJson;

/** The tables of what nodes send: readings, statuses, positions and arrivals. */
final class NodeRows {
    private static final String READING = "%-20s %-24s %8s %5s  %s";
    private static final String STATUS = "%-20s %4s %-6s %-24s %8s %6s %6s %8s %6s  %-16s %9s  %s";
    private static final String POSITION = "%-20s %-24s %10s %10s %8s %8s %5s";
    private static final String DEGREES = " %12s %13s";
    private static final String ARRIVAL = "%-20s %-16s %-27s %13s  %s";

    static final String ARRIVAL_HEAD = ARRIVAL.formatted("node", "hydrophone", "time", "uncertainty_s", "message");
    static final String READING_HEAD = READING.formatted("node", "time", "counter", "heard", "values");
    static final String STATUS_HEAD = STATUS.formatted(
            "node",
            "user",
            "state",
            "last_heard",
            "messages",
            "missed",
            "forged",
            "replayed",
            "snr_db",
            "best_hydrophone",
            "delivered",
            "other_refusals");

    private NodeRows() {}

    /** With no time it shows the offset, and with no layout the data. */
    static String of(Reading reading) {
        return READING.formatted(
                SafeText.of(reading.getNode()),
                reading.getTime() == null
                        ? RecordPrinter.fixed(reading.getOffsetS(), 4) + " s"
                        : RecordPrinter.time(reading.getTime()),
                Objects.toString(reading.getCounter(), "-"),
                reading.getHydrophones().size(),
                reading.getValues().isEmpty()
                        ? SafeText.of(Packets.payload(reading.getData()))
                        : reading.getValues().entrySet().stream()
                                .map(value -> SafeText.of(value.getKey()) + "="
                                        + (value.getValue() == null
                                                ? "-"
                                                : RecordJson.decimal(value.getValue())
                                                        .toPlainString()))
                                .collect(Collectors.joining(" ")));
    }

    /** The first position decides whether the table has columns for degrees. */
    static String positionHead(Position first) {
        return POSITION.formatted("node", "time", "east_m", "north_m", "depth_m", "error_m", "heard")
                + (first.getLatitude() == null ? "" : DEGREES.formatted("latitude", "longitude"));
    }

    /** A tilde marks a depth that was estimated. */
    static String of(Position position) {
        return POSITION.formatted(
                        SafeText.of(position.getNode()),
                        RecordPrinter.time(position.getTime()),
                        RecordPrinter.fixed(position.getEastM(), 2),
                        RecordPrinter.fixed(position.getNorthM(), 2),
                        (position.getDepthEstimated() ? "~" : "") + RecordPrinter.fixed(position.getDepthM(), 1),
                        RecordPrinter.fixed(Math.max(0.01, position.getErrorM()), 2),
                        position.getHydrophones().size())
                + (position.getLatitude() == null
                        ? ""
                        : DEGREES.formatted(
                                RecordPrinter.fixed(position.getLatitude(), 7),
                                RecordPrinter.fixed(position.getLongitude(), 7)));
    }

    static String of(HeardMessage message, FirstArrival arrival) {
        return ARRIVAL.formatted(
                SafeText.of(message.node()),
                SafeText.of(arrival.hydrophone()),
                Micros.toInstant(arrival.micros()),
                RecordPrinter.fixed(arrival.uncertaintyS(), 7),
                message.id());
    }

    static String of(NodeStatus status) {
        return STATUS.formatted(
                SafeText.of(status.getNode()),
                status.getUser(),
                Words.of(status.getState()),
                RecordPrinter.time(status.getLastHeard()),
                status.getMessages(),
                Objects.toString(status.getMissed(), "-"),
                status.getRefused().getOrDefault(Refusal.FORGED.key(), 0L),
                status.getRefused().getOrDefault(Refusal.REPLAYED.key(), 0L),
                RecordPrinter.fixed(status.getSnrDb(), 1),
                SafeText.of(Objects.toString(status.getBestHydrophone(), "-")),
                ShareDelivered.of(status).stream()
                        .mapToObj(NodeRows::percent)
                        .findAny()
                        .orElse("-"),
                otherRefusals(status));
    }

    /** Rounded down, so that only a node with no loss shows 100. */
    private static String percent(double share) {
        return BigDecimal.valueOf(share).movePointRight(2).setScale(2, RoundingMode.DOWN) + " %";
    }

    private static String otherRefusals(NodeStatus status) {
        Set<String> inColumns = Set.of(Refusal.FORGED.key(), Refusal.REPLAYED.key());
        String counts = status.getRefused().entrySet().stream()
                .filter(count -> count.getValue() > 0 && !inColumns.contains(count.getKey()))
                .map(count -> SafeText.of(count.getKey()) + "=" + count.getValue())
                .collect(Collectors.joining(" "));
        return counts.isEmpty() ? "-" : counts;
    }
}
