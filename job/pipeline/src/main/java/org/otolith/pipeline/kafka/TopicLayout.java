package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.otolith.modem.check.Require;

/**
 * The settings for topics that Otolith creates. {@code retentionHours} is for the samples. Replication, and the
 * retention of statuses, links and rejects, are the broker's defaults.
 */
public record TopicLayout(int partitions, int retentionHours, Retention outputRetention) {

    /** Retention deletes whole segments, and Kafka's default of a week would outlast it. */
    private static final Duration SEGMENT = Duration.ofHours(1);

    public TopicLayout {
        Require.inRange("partitions", partitions, 1, 10_000);
        Require.inRange("retention-hours", retentionHours, 1, 1_000_000);
    }

    /** Keeps results for ever. */
    public TopicLayout(int partitions, int retentionHours) {
        this(partitions, retentionHours, Retention.FOREVER);
    }

    NewTopic describe(KafkaAccess kafka, Topic topic) {
        NewTopic described = new NewTopic(kafka.nameOf(topic), Optional.of(partitions), Optional.empty());
        if (topic == Topic.SAMPLES) {
            return described.configs(Map.of(
                    TopicConfig.RETENTION_MS_CONFIG, String.valueOf(TimeUnit.HOURS.toMillis(retentionHours)),
                    TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(SEGMENT.toMillis())));
        }
        if (topic == Topic.NODES) {
            // A silent node's status is not written again, and must not expire.
            return described.configs(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT));
        }
        return topic.holdsResults() ? described.configs(outputRetention.topicConfig()) : described;
    }

    /** The topic without the setting that only frees the disk sooner. Empty if it has no such setting. */
    static Optional<NewTopic> withoutTuning(NewTopic topic) {
        Map<String, String> settings = settingsOf(topic);
        return Optional.ofNullable(settings.remove(TopicConfig.SEGMENT_MS_CONFIG))
                .map(removed -> new NewTopic(topic.name(), Optional.of(topic.numPartitions()), Optional.empty())
                        .configs(settings));
    }

    static String inWords(NewTopic topic) {
        return Stream.concat(
                        Stream.of("partitions=" + topic.numPartitions()),
                        settingsOf(topic).entrySet().stream().map(Object::toString))
                .collect(Collectors.joining(", "));
    }

    private static Map<String, String> settingsOf(NewTopic topic) {
        return new TreeMap<>(Objects.requireNonNullElse(topic.configs(), Map.of()));
    }
}
