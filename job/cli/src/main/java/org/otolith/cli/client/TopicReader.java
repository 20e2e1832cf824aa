package org.otolith.cli.client;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;

/** Reads a topic's committed records, in no consumer group. It finds partitions that are added. */
public final class TopicReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(100);

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final String topic;
    private final Set<TopicPartition> partitions = new HashSet<>();

    public TopicReader(KafkaAccess kafka, Topic topic, boolean fromBeginning) {
        consumer = kafka.reader();
        this.topic = kafka.nameOf(topic);
        partitions.addAll(numbered(consumer.partitionsFor(this.topic)));
        consumer.assign(partitions);
        (fromBeginning ? consumer.beginningOffsets(partitions) : consumer.endOffsets(partitions))
                .forEach(consumer::seek);
    }

    /** Goes to each partition's first record that was written at or after a time, or else to its end. */
    public void seekTo(Instant written) {
        // Asked first, so that a record which is written between the two questions is not passed over.
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
        long millis = Math.max(0, written.toEpochMilli());
        var found = consumer.offsetsForTimes(
                partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> millis)));
        ends.forEach((partition, end) -> {
            OffsetAndTimestamp first = found.get(partition);
            consumer.seek(partition, first == null ? end : first.offset());
        });
    }

    /** Gives all up to the present end, from so many offsets before each position. Then it returns to the positions. */
    public void preview(long earlier, Consumer<RawRecord> use) {
        Map<TopicPartition, Long> start = positions();
        consumer.beginningOffsets(partitions)
                .forEach((partition, oldest) ->
                        consumer.seek(partition, Math.max(oldest, consumer.position(partition) - earlier)));
        drain(use);
        consumer.beginningOffsets(partitions)
                .forEach((partition, oldest) -> consumer.seek(partition, start.getOrDefault(partition, oldest)));
    }

    private static List<TopicPartition> numbered(List<PartitionInfo> infos) {
        return infos.stream()
                .map(info -> new TopicPartition(info.topic(), info.partition()))
                .toList();
    }

    /** All that a new partition holds was written after this reader started. */
    private void takeNewPartitions() {
        List<TopicPartition> added;
        try {
            added = numbered(consumer.partitionsFor(topic, POLL)).stream()
                    .filter(partition -> !partitions.contains(partition))
                    .toList();
        } catch (RetriableException e) {
            // The broker is away, and the next poll asks again.
            return;
        }
        if (partitions.addAll(added)) {
            consumer.assign(partitions);
            consumer.seekToBeginning(added);
        }
    }

    public Set<TopicPartition> partitions() {
        return Set.copyOf(partitions);
    }

    /** The next offset to read in each partition. */
    public Map<TopicPartition, Long> positions() {
        return partitions.stream().collect(Collectors.toMap(partition -> partition, consumer::position));
    }

    /** Gives what has arrived, after waiting a moment if nothing has. */
    public void poll(Consumer<RawRecord> use) {
        takeNewPartitions();
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
            use.accept(RawRecord.of(record.topic(), record.partition(), record.offset(), record.value()));
        }
    }

    /** Gives all up to the topic's present end. */
    public void drain(Consumer<RawRecord> use) {
        takeNewPartitions();
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
        while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
            poll(use);
        }
    }

    /** Whether no record lies between the offsets and the ends. A negative offset means the oldest record. */
    public static boolean isEmptyBetween(
            KafkaConsumer<byte[], byte[]> consumer, Map<TopicPartition, Long> offsets, Map<TopicPartition, Long> ends) {
        Map<TopicPartition, Long> oldest = consumer.beginningOffsets(ends.keySet());
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            TopicPartition partition = end.getKey();
            consumer.assign(List.of(partition));
            consumer.seek(partition, Math.max(offsets.getOrDefault(partition, 0L), oldest.getOrDefault(partition, 0L)));
            // Transaction markers and aborted records take offsets that no reader is given.
            while (consumer.position(partition) < end.getValue()) {
                if (consumer.poll(POLL).records(partition).stream()
                        .anyMatch(record -> record.offset() < end.getValue())) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public void close() {
        consumer.close();
    }
}
