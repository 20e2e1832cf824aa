package org.otolith.cli.text;

import java.util.Objects;
import java.util.stream.Collectors;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.option.Words;
import org.otolith.engine.record.Packets;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordJson;

/** The tables of readings and of nodes' statuses. */
final class NodeRows {
    private static final String READING = "%-20s %-24s %8s %5s  %s";
    private static final String STATUS = "%-20s %4s %-6s %-24s %8s %6s %6s %8s %6s  %s";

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
            "best_hydrophone");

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
                SafeText.of(Objects.toString(status.getBestHydrophone(), "-")));
    }
}
