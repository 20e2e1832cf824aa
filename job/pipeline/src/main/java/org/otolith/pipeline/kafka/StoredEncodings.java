package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds whether the newest committed record of each topic is Avro or JSON. It skips a topic that it cannot read. */
final class StoredEncodings {
    private static final Logger LOG = LoggerFactory.getLogger(StoredEncodings.class);
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final Duration POLL = Duration.ofMillis(50);

    /** A partition ends with transactions' markers, and after a crash with aborted records. */
    private static final int LAST_OFFSETS = 200;

    private record Seen(long timestampMillis, OutputEncoding encoding) {}

    private final Map<String, Seen> newest = new TreeMap<>();
    private final long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();

    private StoredEncodings() {}

    /** By the topic's name. One in which nothing was found is left out. */
    static Map<String, OutputEncoding> of(KafkaAccess kafka, List<TopicPartition> partitions)
            throws InterruptedException {
        StoredEncodings look = new StoredEncodings();
        try (KafkaConsumer<byte[], byte[]> consumer = kafka.reader()) {
            try {
                look.read(consumer, partitions);
            } finally {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
        } catch (InterruptException e) {
            throw new InterruptedException();
        } catch (KafkaException e) {
            LOG.info("The output topics' encoding is not known: {}", kafka.explain(e));
        }
        Map<String, OutputEncoding> encodings = new TreeMap<>();
        look.newest.forEach((topic, seen) -> encodings.put(topic, seen.encoding()));
        return encodings;
    }

    private void read(KafkaConsumer<byte[], byte[]> consumer, List<TopicPartition> partitions) {
        // The client logs a warning for each partition that it is asked about and does not have.
        consumer.assign(partitions);
        Map<TopicPartition, Long> beginnings = consumer.beginningOffsets(partitions, timeLeft());
        Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(partitions, timeLeft()));
        ends.entrySet().removeIf(end -> end.getValue() <= beginnings.getOrDefault(end.getKey(), 0L));
        consumer.assign(ends.keySet());
        ends.forEach((partition, end) ->
                consumer.seek(partition, Math.max(beginnings.getOrDefault(partition, 0L), end - LAST_OFFSETS)));
        while (!ends.isEmpty() && !timeLeft().isZero()) {
            consumer.poll(POLL).forEach(this::note);
            ends.entrySet().removeIf(end -> consumer.position(end.getKey(), timeLeft()) >= end.getValue());
        }
    }

    private void note(ConsumerRecord<byte[], byte[]> record) {
        byte[] value = record.value();
        if (value != null && value.length > 0 && (value[0] == '{' || value[0] == (byte) 0xC3)) {
            newest.merge(
                    record.topic(),
                    new Seen(record.timestamp(), value[0] == '{' ? OutputEncoding.JSON : OutputEncoding.AVRO),
                    (old, seen) -> seen.timestampMillis() >= old.timestampMillis() ? seen : old);
        }
    }

    private Duration timeLeft() {
        return Duration.ofNanos(Math.max(0, deadlineNanos - System.nanoTime()));
    }
}
