package org.otolith.pipeline.kafka.connector;

import java.util.Map;
import java.util.Optional;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.common.TopicPartition;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;

/** The offsets of the samples topic that a job with no checkpoint reads. With no stop, it runs for ever. */
public record OffsetRange(OffsetsInitializer start, Optional<OffsetsInitializer> stop) {
    /** The first records of a samples topic with one partition, whether or not they have been sent yet. */
    public static OffsetRange firstRecords(KafkaAccess kafka, long count) {
        TopicPartition only = new TopicPartition(kafka.nameOf(Topic.SAMPLES), 0);
        return all().until(Map.of(only, count));
    }

    /** From the oldest record, for ever. */
    public static OffsetRange all() {
        return new OffsetRange(OffsetsInitializer.earliest(), Optional.empty());
    }

    /** From these offsets. Should retention pass the job by, it goes on at the oldest record, not the newest. */
    public static OffsetRange from(Map<TopicPartition, Long> offsets) {
        return new OffsetRange(OffsetsInitializer.offsets(offsets), Optional.empty());
    }

    public OffsetRange until(Map<TopicPartition, Long> offsets) {
        return new OffsetRange(start, Optional.of(OffsetsInitializer.offsets(offsets)));
    }
}
