package org.otolith.console.watch;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.otolith.engine.record.Origin;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;

/**
 * The nodes' statuses and recent readings that the console shows, in bounded memory. Thread-safe.
 *
 * <p>Statuses are stored by node name, as in the compacted topic. A node can be renamed, so it is identified by its
 * user, and shows the latest status of any name that it has had. The order of reading the partitions does not matter.
 */
final class NodeStore {
    /** Shared equally, so that a busy node cannot push out a quiet one's readings. */
    static final long MAX_BYTES = 64L << 20;

    /** Also bounds the work of one answer. */
    static final long MAX_BYTES_EACH = 2L << 20;

    /** Past this, the names that nodes no longer have are forgotten. */
    static final int MAX_NAMES = 4 * GoldPilot.MAX_USER;

    private record Report(NodeRow row, Instant at, int partition) {}

    private static final Comparator<Report> BY_TIME = Comparator.comparing(Report::at)
            .thenComparing(report -> report.row().name());

    private final Map<String, Report> reports = new HashMap<>();
    private final Map<Integer, NodeHistory> histories = new HashMap<>();

    /** Within a partition the order of the records counts, since the job's clock may step back. */
    synchronized void add(NodeStatus status, int partition) {
        checkSender(status.getUser(), status.getNode());
        checkLength(Objects.requireNonNullElse(status.getBestHydrophone(), ""));
        reports.merge(
                status.getNode(),
                new Report(NodeRow.of(status), status.getReportedAt(), partition),
                (held, fresh) -> held.partition() != partition && held.at().isAfter(fresh.at()) ? held : fresh);
        if (reports.size() > MAX_NAMES) {
            Map<Integer, Report> latest = latestReports();
            reports.values()
                    .removeIf(report -> !report.equals(latest.get(report.row().user())));
        }
    }

    /** Follows a tombstone. */
    synchronized void forget(String name) {
        reports.remove(name);
        histories.values().removeIf(history -> history.name().equals(name));
    }

    void addReading(byte[] record, Instant delivered) throws MalformedRecordException {
        Reading reading = RecordCodec.READINGS.decodeOutput(record);
        checkSender(reading.getUser(), reading.getNode());
        checkLength(reading.getId());
        NodeReadings.check(reading);
        keep(reading, record, delivered);
    }

    private synchronized void keep(Reading reading, byte[] record, Instant delivered) {
        boolean known = histories.containsKey(reading.getUser());
        NodeHistory history = histories.computeIfAbsent(reading.getUser(), user -> new NodeHistory());
        history.add(reading, record, delivered);
        long share = Math.min(MAX_BYTES_EACH, MAX_BYTES / histories.size());
        (known ? List.of(history) : histories.values()).forEach(each -> each.keepNewest(share));
    }

    static void checkSender(int user, String name) {
        if (user < 1 || user > GoldPilot.MAX_USER) {
            throw new IllegalArgumentException("No node has the user " + user + ".");
        }
        checkLength(name);
    }

    static void checkLength(String name) {
        if (name.length() > Origin.MAX_NAME_LENGTH) {
            throw new IllegalArgumentException("The job writes no name so long.");
        }
    }

    private Map<Integer, Report> latestReports() {
        Map<Integer, Report> latest = new HashMap<>();
        reports.values().forEach(report -> latest.merge(report.row().user(), report, BinaryOperator.maxBy(BY_TIME)));
        return latest;
    }

    /** By user. */
    synchronized List<NodeRow> rows() {
        SortedMap<Integer, NodeRow> rows = new TreeMap<>();
        histories.forEach(
                (user, history) -> rows.put(user, new NodeRow(user, history.name(), LatestValues.NONE, null)));
        latestReports().forEach((user, report) -> rows.put(user, report.row()));
        histories.forEach((user, history) -> rows.computeIfPresent(user, (same, row) -> row.with(history.brief())));
        return List.copyOf(rows.values());
    }

    Optional<NodeRow> row(int user) {
        return rows().stream().filter(row -> row.user() == user).findAny();
    }

    NodeReadings readings(int user) {
        List<String> fields;
        List<byte[]> records;
        synchronized (this) {
            NodeHistory history = histories.getOrDefault(user, new NodeHistory());
            fields = history.latest().fields();
            records = history.records();
        }
        return NodeReadings.of(fields, records);
    }
}
