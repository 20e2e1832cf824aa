package org.otolith.pipeline;

import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.otolith.engine.advice.HeldEchoes;
import org.otolith.engine.option.Times;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.StartChecks;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.connector.Connectors;
import org.otolith.pipeline.kafka.connector.OffsetRange;
import org.otolith.pipeline.operator.SettingsGuard;
import org.otolith.pipeline.option.JobSettings;
import org.otolith.pipeline.restore.FixedSettings;
import org.otolith.pipeline.restore.Snapshot;
import org.otolith.pipeline.wire.WireType;

/**
 * The whole Flink job: the Kafka source, the receiver's operators and the Kafka sinks.
 *
 * @param extent the offsets that it reads if it has no checkpoint
 * @param samplesTopicId Kafka's id of the samples topic; empty until {@link #fittedTo} has asked the broker
 */
public record KafkaJob(
        ReceiverSettings receiver,
        JobSettings settings,
        KafkaAccess kafka,
        OffsetRange extent,
        Optional<String> samplesTopicId) {
    public KafkaJob {
        receiver = settings.stream().nodes().addTo(receiver);
        receiver.checkTogether();
    }

    public KafkaJob(ReceiverSettings receiver, JobSettings settings, KafkaAccess kafka, OffsetRange extent) {
        this(receiver, settings, kafka, extent, Optional.empty());
    }

    /**
     * Checks the user's rights, and says what the output topics keep and whether max-echo is raised. Fits the job's
     * transactions to the broker, and says how long an outage they outlast.
     */
    public KafkaJob fittedTo(BrokerAdmin broker, Consumer<String> notices) throws InterruptedException {
        Optional<String> topicId = Optional.of(broker.samplesTopicId());
        StartChecks checks = new StartChecks(broker, outputs(settings), notices);
        checks.checkRights(settings.delivery());
        HeldEchoes.raisedLimit(receiver).ifPresent(notices);
        settings.stream().nodes().warnings().forEach(notices);
        checks.tellRetention();
        checks.compareEncodings(settings.outputEncoding());
        if (settings.delivery() != Delivery.EXACTLY_ONCE) {
            return new KafkaJob(receiver, settings, kafka, extent, topicId);
        }
        Duration timeout = checks.transactionTimeout();
        Require.that(
                timeout.compareTo(settings.checkpointInterval().multipliedBy(2)) >= 0,
                "Transactions time out after %s s; set checkpoint-interval to half of that or less."
                        .formatted(timeout.toSeconds()));
        notices.accept("Delivery is exactly once. An outage longer than the transaction timeout, %s, can lose packets."
                .formatted(Times.inWords(timeout)));
        KafkaAccess fitted = kafka.with(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, String.valueOf(timeout.toMillis()));
        return new KafkaJob(receiver, settings, fitted, extent, topicId);
    }

    /** The topics that must exist for a job with these settings. */
    public static Set<Topic> topics(JobSettings settings) {
        Set<Topic> topics = outputs(settings);
        topics.addAll(Topic.STANDARD);
        return topics;
    }

    /** The topics that {@link #define} writes. */
    private static Set<Topic> outputs(JobSettings settings) {
        Set<Topic> outputs = EnumSet.of(Topic.PACKETS, Topic.STATUS, Topic.REJECTS);
        if (!settings.stream().arrays().isEmpty()) {
            outputs.add(Topic.TRANSMISSIONS);
        }
        if (!settings.stream().nodes().isEmpty()) {
            outputs.addAll(List.of(Topic.READINGS, Topic.NODES));
        }
        if (settings.stream().site() != null) {
            outputs.add(Topic.POSITIONS);
        }
        if (settings.stream().links()) {
            outputs.add(Topic.LINKS);
        }
        return outputs;
    }

    /** Refuses a checkpoint or savepoint that this job cannot go on from. */
    public void checkCanRestore(Snapshot snapshot) throws IOException {
        fixedSettings().checkAgainst(snapshot.fixedSettings());
        StreamSettings stream = settings.stream();
        snapshot.checkInFlightRecordsFit(Map.of(
                "arrays",
                !stream.arrays().isEmpty(),
                "link",
                stream.links(),
                "node",
                !stream.nodes().isEmpty(),
                "position",
                stream.site() != null));
    }

    public FixedSettings fixedSettings() {
        FixedSettings fixed = FixedSettings.of(receiver, settings.maxParallelism(), kafka.topicPrefix());
        return samplesTopicId.map(fixed::withSamplesTopic).orElse(fixed);
    }

    public void define(StreamExecutionEnvironment env) {
        // Progress is counted in samples, for each hydrophone. The source makes its own watermarks, for silence.
        var records = env.fromSource(
                Connectors.samples(kafka, extent), WatermarkStrategy.noWatermarks(), Snapshot.SOURCE_UID, WireType.RAW);
        var guarded =
                ReceiverGraph.named(Snapshot.SOURCE_UID, records).map(new SettingsGuard(fixedSettings()), WireType.RAW);
        ReceiverGraph graph =
                ReceiverGraph.of(ReceiverGraph.named(Snapshot.SETTINGS_UID, guarded), receiver, settings.stream());
        write(graph.packets(), Topic.PACKETS);
        write(graph.statuses(), Topic.STATUS);
        write(graph.rejects(), Topic.REJECTS);
        graph.transmissions().ifPresent(transmissions -> write(transmissions, Topic.TRANSMISSIONS));
        graph.links().ifPresent(links -> write(links, Topic.LINKS));
        if (!settings.stream().nodes().isEmpty()) {
            NodeGraph nodes = NodeGraph.of(graph, settings.stream());
            write(nodes.readings(), Topic.READINGS);
            write(nodes.statuses(), Topic.NODES);
            nodes.positions().ifPresent(positions -> write(positions, Topic.POSITIONS));
        }
    }

    private <T extends SpecificRecord> void write(DataStream<T> records, Topic topic) {
        String name = topic.name().toLowerCase(Locale.ROOT);
        // An earlier job may have had sinks that this one lacks.
        Set<Topic> orphans = EnumSet.allOf(Topic.class);
        orphans.removeIf(other -> topic != Topic.PACKETS
                || other == Topic.SAMPLES
                || outputs(settings).contains(other));
        records.sinkTo(Connectors.<T>sink(kafka, topic, orphans, settings.delivery(), settings.outputEncoding()))
                .uid(name)
                .name(name);
    }
}
