package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.otolith.modem.check.Require;

/**
 * How missing topics are created. Replication, and the output topics' retention, are the broker's defaults.
 *
 * @param partitions for each topic
 * @param retentionHours for the samples
 */
public record TopicLayout(int partitions, int retentionHours) {

    /** Retention deletes whole segments, and Kafka's default of a week would outlast it. */
    private static final Duration SEGMENT = Duration.ofHours(1);

    public TopicLayout {
        Require.inRange("partitions", partitions, 1, 10_000);
        Require.inRange("retention-hours", retentionHours, 1, 1_000_000);
    }

    NewTopic describe(KafkaAccess kafka, Topic topic) {
        NewTopic described = new NewTopic(kafka.nameOf(topic), Optional.of(partitions), Optional.empty());
        return topic != Topic.SAMPLES
                ? described
                : described.configs(Map.of(
                        TopicConfig.RETENTION_MS_CONFIG, String.valueOf(TimeUnit.HOURS.toMillis(retentionHours)),
                        TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(SEGMENT.toMillis())));
    }
}
