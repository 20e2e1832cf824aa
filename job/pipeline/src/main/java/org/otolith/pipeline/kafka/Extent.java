package org.otolith.pipeline.kafka;

import java.util.Map;
import java.util.Optional;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.common.TopicPartition;

/**
 * How much of the samples topic a job with no checkpoint reads.
 *
 * @param start where it begins
 * @param stop where it ends, or empty to run for ever
 */
public record Extent(OffsetsInitializer start, Optional<OffsetsInitializer> stop) {
    /** The first records of a samples topic with one partition, whether or not they have been sent yet. */
    public static Extent firstRecords(KafkaAccess kafka, long count) {
        TopicPartition only = new TopicPartition(kafka.nameOf(Topic.SAMPLES), 0);
        return new Extent(OffsetsInitializer.earliest(), Optional.of(OffsetsInitializer.offsets(Map.of(only, count))));
    }

    /**
     * An extent by the topic's ends.
     *
     * @param fromEnd skips what the topic holds at the start
     * @param bounded stops at the topic's present end
     */
    public static Extent of(boolean fromEnd, boolean bounded) {
        return new Extent(
                fromEnd ? OffsetsInitializer.latest() : OffsetsInitializer.earliest(),
                bounded ? Optional.of(OffsetsInitializer.latest()) : Optional.empty());
    }
}
