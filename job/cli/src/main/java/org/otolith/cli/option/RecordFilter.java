package org.otolith.cli.option;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.option.Times;
import org.otolith.modem.check.Require;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The options that keep {@code tail} to some nodes and to a range of time. */
public final class RecordFilter {
    /** A record is written after its time, unless its recorder's clock is ahead. This covers any wrong time zone. */
    private static final Duration MAX_CLOCK_AHEAD = Duration.ofDays(1);

    @Option(
            names = "--node",
            paramLabel = "NAME",
            showDefaultValue = Visibility.NEVER,
            description = "Only this node's records. May be repeated.")
    private List<String> nodes = new ArrayList<>();

    @Option(
            names = "--since",
            paramLabel = "TIME",
            converter = TimeOrAge.class,
            description = "Only records of this time or later, such as 2026-04-01 in UTC, or 2h for two hours ago.")
    private @Nullable Instant since;

    @Option(
            names = "--until",
            paramLabel = "TIME",
            converter = TimeOrAge.class,
            description = "Only records before this time. If it has passed, stop at the topic's present end.")
    private @Nullable Instant until;

    private final Set<String> found = new HashSet<>();

    static final class TimeOrAge implements ITypeConverter<Instant> {
        @Override
        public Instant convert(String text) {
            return text.strip().matches("[\\d.,]+ *\\p{Alpha}+")
                    ? Instant.now().minus(Times.parse(text))
                    : Times.instant(text);
        }
    }

    /** Refuses an option that needs a field which these records lack. */
    public void checkServes(Schema schema) {
        Require.that(
                nodes.isEmpty() || schema.getField("node") != null,
                "This topic's records name no node; --node is for the topics readings, nodes, positions and links.");
        Require.that(
                !hasRange() || timeField(schema) != null,
                "This topic's records have no time; leave out --since and --until.");
        Require.that(
                since == null || until == null || since.isBefore(until),
                "--until is not after --since, so no record can match; give a later --until.");
    }

    public boolean hasRange() {
        return since != null || until != null;
    }

    /** Whether the range lies wholly in the past. */
    public boolean isOver() {
        return until != null && until.isBefore(Instant.now());
    }

    /** No record of the range was written before this. There is no such bound after it, since cards come late. */
    public Optional<Instant> earliestWriting() {
        return Optional.ofNullable(since).map(time -> time.minus(MAX_CLOCK_AHEAD));
    }

    /** A record with no time lies in no range. */
    public boolean takes(IndexedRecord record) {
        Schema schema = record.getSchema();
        if (hasRange()
                && !(record.get(Objects.requireNonNull(timeField(schema)).pos()) instanceof Instant time
                        && (since == null || !time.isBefore(since))
                        && (until == null || time.isBefore(until)))) {
            return false;
        }
        if (nodes.isEmpty()) {
            return true;
        }
        if (record.get(schema.getField("node").pos()) instanceof String node && nodes.contains(node)) {
            found.add(node);
            return true;
        }
        return false;
    }

    /** The chosen nodes of which no record has been taken, perhaps because a name is misspelt. */
    public List<String> nodesNotFound() {
        return nodes.stream().filter(node -> !found.contains(node)).toList();
    }

    private static Schema.@Nullable Field timeField(Schema schema) {
        return schema.getField(schema.getField("reported_at") != null ? "reported_at" : "time");
    }
}
