package org.otolith.cli;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.acl.AclOperation;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.option.RecordFilter;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.cli.text.SafeText;
import org.otolith.cli.wide.WideColumns;
import org.otolith.engine.record.RawRecord;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.kafka.BrokerWait;
import org.otolith.pipeline.kafka.HeldRecords;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.option.KafkaOptions;
import org.otolith.pipeline.option.TopicOptions;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Link;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Reject;
import org.otolith.schemas.Transmission;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith tail}. */
@Command(name = "tail", description = "Prints a topic's committed records as they arrive.")
final class TailCommand extends Subcommand {
    /** How often it looks for records that are held back. */
    private static final Duration LOOK = Duration.ofSeconds(1);

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** If only new readings are printed, the columns come from so many of each partition's latest offsets. */
    private static final int OFFSETS_FOR_COLUMNS = 20_000;

    @Option(
            names = "--topic",
            paramLabel = "NAME",
            defaultValue = "packets",
            description = "packets, transmissions, readings, positions, nodes, links, status or rejects.")
    private Topic topic = Topic.PACKETS;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            defaultValue = "table",
            description = "table, jsonl, csv, or geojson for positions.")
    private OutputFormat format = OutputFormat.TABLE;

    @Option(names = "--from-beginning", description = "Start with the oldest record.")
    private boolean fromBeginning;

    @Option(names = "--exit-at-end", description = "Stop at the topic's present end.")
    private boolean exitAtEnd;

    @Option(
            names = "--wide",
            description = "For CSV: adds a column for each field of the readings, or each refusal of the nodes.")
    private boolean wide;

    @Mixin
    private RecordFilter filter;

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private TopicOptions topics;

    @Override
    public Integer call() throws Exception {
        checkOptions();
        exitAtEnd |= filter.isOver();
        KafkaAccess kafka = kafkaOptions.namedOrLocal();
        TopicLayout layout = topics.layout();
        RecordPrinter plain = new RecordPrinter(out(), format);
        // Only GeoJSON has an end, which Ctrl-C must write too.
        try (BrokerAdmin broker = new BrokerAdmin(kafka);
                ResourceScope scope = format == OutputFormat.GEOJSON ? new ResourceScope(err()) : null) {
            boolean awaited = !Topic.STANDARD.contains(topic) && !broker.has(topic);
            if (scope != null) {
                scope.<AutoCloseable>own(() -> plain::finish);
            }
            if (awaited && !awaitTopic(broker, kafka)) {
                return 0;
            }
            broker.prepare(topic, AclOperation.READ, layout);
            try (TopicReader reader = new TopicReader(kafka, topic, fromBeginning || awaited || filter.hasRange())) {
                if (!fromBeginning) {
                    filter.earliestWriting().ifPresent(reader::seekTo);
                }
                RecordPrinter printer = wide ? widePrinter(reader) : plain;
                if (exitAtEnd) {
                    readToEnd(reader, broker, printer);
                } else {
                    reader.drain(record -> print(record, printer));
                    err().println("Waiting for records on " + kafka.nameOf(topic) + ". Ctrl-C stops.");
                    follow(reader, broker, printer);
                }
            }
        }
        return 0;
    }

    private void checkOptions() {
        Require.that(
                topic != Topic.SAMPLES,
                "The samples topic cannot be printed; choose transmissions, readings, positions, nodes, links, "
                        + "packets, status or rejects.");
        Require.that(!format.isLabels(), "Labels belong to a recording; make them with decode.");
        if (topic != Topic.POSITIONS) {
            format.checkForOtherRecords();
        }
        if (wide) {
            Require.that(
                    topic == Topic.READINGS || topic == Topic.NODES, "--wide is for the topics readings and nodes.");
            format.checkCanBeWide();
        }
        filter.checkServes(codec().schema());
    }

    /** Reads the readings once for their fields' names. So it needs no config, and knows earlier layouts too. */
    private RecordPrinter widePrinter(TopicReader reader) {
        if (topic == Topic.NODES) {
            return new RecordPrinter(out(), format, WideColumns.ofRefusals(this::say));
        }
        Map<String, Set<String>> fieldsByNode = new TreeMap<>();
        reader.preview(fromBeginning || filter.hasRange() ? 0 : OFFSETS_FOR_COLUMNS, record -> {
            if (taken(record, skipped -> {}).orElse(null) instanceof Reading reading) {
                fieldsByNode
                        .computeIfAbsent(reading.getNode(), node -> new LinkedHashSet<>())
                        .addAll(reading.getValues().keySet());
            }
        });
        List<String> fields =
                fieldsByNode.values().stream().flatMap(Set::stream).toList();
        RecordPrinter printer = new RecordPrinter(out(), format, WideColumns.ofValues(fields, this::say));
        if (exitAtEnd) {
            printer.begin(codec().schema());
        }
        return printer;
    }

    private void say(String sentence) {
        err().println("otolith: " + SafeText.of(sentence));
    }

    /** Only a job with nodes, links or a site makes their topics. Says whether the topic has come. */
    private boolean awaitTopic(BrokerAdmin broker, KafkaAccess kafka) throws InterruptedException {
        broker.checkReadable(List.of(topic));
        String job = switch (topic) {
            case LINKS -> "with --links";
            case POSITIONS -> "whose --config has a site";
            default -> "whose --config names nodes";
        };
        err().println("otolith: there is no %s so far; a job %s makes it.".formatted(kafka.nameOf(topic), job));
        return !exitAtEnd
                && BrokerWait.forEver(kafka, err()::println, again -> {
                    while (!again.has(topic)) {
                        Thread.sleep(LOOK.toMillis());
                    }
                    return true;
                });
    }

    private void readToEnd(TopicReader reader, BrokerAdmin broker, RecordPrinter printer) throws InterruptedException {
        var written = broker.ends(reader.partitions(), IsolationLevel.READ_UNCOMMITTED, PATIENCE);
        reader.drain(record -> print(record, printer));
        HeldRecords.between(reader.positions(), written).ifPresent(this::say);
        filter.nodesNotFound().forEach(node -> say("no record of the node '%s' was found.".formatted(node)));
    }

    private void follow(TopicReader reader, BrokerAdmin broker, RecordPrinter printer) throws InterruptedException {
        HeldRecords held = new HeldRecords();
        boolean told = false;
        while (!printer.isClosed()) {
            long untilNanos = System.nanoTime() + LOOK.toNanos();
            while (System.nanoTime() - untilNanos < 0) {
                reader.poll(record -> print(record, printer));
            }
            try {
                Optional<String> news = held.look(broker, reader.partitions());
                if (news.isPresent() != told) {
                    told = news.isPresent();
                    say(news.orElse("The transaction has ended, and holds nothing back now."));
                }
            } catch (BrokerException e) {
                // The reader waits for a broker that is away, and so does this.
                if (!e.isAway()) {
                    throw e;
                }
            }
        }
    }

    private RecordCodec<?> codec() {
        return switch (topic) {
            case PACKETS -> RecordCodec.PACKETS;
            case STATUS -> RecordCodec.STATUS;
            case REJECTS -> RecordCodec.REJECTS;
            case TRANSMISSIONS -> RecordCodec.TRANSMISSIONS;
            case READINGS -> RecordCodec.READINGS;
            case NODES -> RecordCodec.NODES;
            case LINKS -> RecordCodec.LINKS;
            case POSITIONS -> RecordCodec.POSITIONS;
            case SAMPLES -> RecordCodec.SAMPLES;
        };
    }

    /** The decoded record, if it can be read and the filter takes it. */
    private Optional<IndexedRecord> taken(RawRecord record, Consumer<String> skipped) {
        try {
            return Optional.<IndexedRecord>of(
                            codec().decodeOutput(record.value().array()))
                    .filter(filter::takes);
        } catch (MalformedRecordException e) {
            skipped.accept("skipped offset %s of partition %s. %s"
                    .formatted(record.offset(), record.partition(), e.getMessage()));
            return Optional.empty();
        }
    }

    private void print(RawRecord raw, RecordPrinter printer) {
        taken(raw, this::say).ifPresent(record -> {
            switch (topic) {
                case PACKETS -> printer.print((Packet) record);
                case STATUS -> printer.print((HydrophoneStatus) record);
                case REJECTS -> printer.print((Reject) record);
                case TRANSMISSIONS -> printer.print((Transmission) record);
                case READINGS -> printer.print((Reading) record);
                case NODES -> printer.print((NodeStatus) record);
                case LINKS -> printer.print((Link) record);
                case POSITIONS -> printer.print((Position) record);
                case SAMPLES -> throw new IllegalStateException("It was refused above.");
            }
        });
    }
}
