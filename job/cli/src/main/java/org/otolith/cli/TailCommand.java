package org.otolith.cli;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.acl.AclOperation;
import org.otolith.cli.client.TopicReader;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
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
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.RecordCodec;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith tail}. */
@Command(name = "tail", description = "Prints a topic's committed records as they arrive.")
final class TailCommand extends Subcommand {
    /** How often it looks for records that are held back. */
    private static final Duration LOOK = Duration.ofSeconds(1);

    private static final Duration PATIENCE = Duration.ofSeconds(30);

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

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private TopicOptions topics;

    @Override
    public Integer call() throws Exception {
        Require.that(
                topic != Topic.SAMPLES,
                "The samples topic cannot be printed; choose transmissions, readings, positions, nodes, links, "
                        + "packets, status or rejects.");
        Require.that(!format.isLabels(), "Labels belong to a recording; make them with decode.");
        if (topic != Topic.POSITIONS) {
            format.checkForOtherRecords();
        }
        KafkaAccess kafka = kafkaOptions.namedOrLocal();
        TopicLayout layout = topics.layout();
        RecordPrinter printer = new RecordPrinter(out(), format);
        // Only GeoJSON has an end, which Ctrl-C must write too.
        try (BrokerAdmin broker = new BrokerAdmin(kafka);
                ResourceScope scope = format == OutputFormat.GEOJSON ? new ResourceScope(err()) : null) {
            boolean awaited = !Topic.STANDARD.contains(topic) && !broker.has(topic);
            if (scope != null) {
                scope.<AutoCloseable>own(() -> printer::finish);
            }
            if (awaited && !awaitTopic(broker, kafka)) {
                return 0;
            }
            broker.prepare(topic, AclOperation.READ, layout);
            try (TopicReader reader = new TopicReader(kafka, topic, fromBeginning || awaited)) {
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
        HeldRecords.between(reader.positions(), written).ifPresent(sentence -> err().println("otolith: " + sentence));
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
                    err().println("otolith: " + news.orElse("The transaction has ended, and holds nothing back now."));
                }
            } catch (BrokerException e) {
                // The reader waits for a broker that is away, and so does this.
                if (!e.isAway()) {
                    throw e;
                }
            }
        }
    }

    private void print(RawRecord record, RecordPrinter printer) {
        try {
            byte[] value = record.value().array();
            switch (topic) {
                case PACKETS -> printer.print(RecordCodec.PACKETS.decodeOutput(value));
                case STATUS -> printer.print(RecordCodec.STATUS.decodeOutput(value));
                case REJECTS -> printer.print(RecordCodec.REJECTS.decodeOutput(value));
                case TRANSMISSIONS -> printer.print(RecordCodec.TRANSMISSIONS.decodeOutput(value));
                case READINGS -> printer.print(RecordCodec.READINGS.decodeOutput(value));
                case NODES -> printer.print(RecordCodec.NODES.decodeOutput(value));
                case LINKS -> printer.print(RecordCodec.LINKS.decodeOutput(value));
                case POSITIONS -> printer.print(RecordCodec.POSITIONS.decodeOutput(value));
                case SAMPLES -> throw new IllegalStateException("It was refused above.");
            }
        } catch (MalformedRecordException e) {
            err().printf(
                            "otolith: skipped offset %s of partition %s. %s%n",
                            record.offset(), record.partition(), e.getMessage());
        }
    }
}
