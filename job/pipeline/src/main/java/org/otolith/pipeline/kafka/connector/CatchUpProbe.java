package org.otolith.pipeline.kafka.connector;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the latest time at which the source had read everything in its partitions. It notes the time and the end
 * offsets, waits until the source has passed those offsets, and then reports that time. So the reported time advances
 * even if the source always lags a little, and it stands still while the broker is unavailable.
 */
final class CatchUpProbe implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CatchUpProbe.class);

    /** Shorter flushes a silent hydrophone sooner, for more requests. */
    private static final Duration PERIOD = Duration.ofMillis(200);

    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** The offset that the reader gives out next. It is negative where it starts at the oldest. */
    private final Map<TopicPartition, Long> positions = new ConcurrentHashMap<>();

    private final KafkaAccess kafka;
    private final LongConsumer caughtUpMillis;
    private final Thread thread = new Thread(this::run, "otolith-catch-up");
    private volatile boolean closed;
    private volatile boolean idle = true;

    /** The report comes on a thread of its own. */
    CatchUpProbe(KafkaAccess kafka, LongConsumer caughtUpMillis) {
        this.kafka = kafka;
        this.caughtUpMillis = caughtUpMillis;
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    void moveTo(TopicPartition partition, long nextOffset) {
        positions.merge(partition, nextOffset, Math::max);
    }

    /** Whether the reader had nothing to give when it was last asked. */
    void setIdle(boolean newIdle) {
        idle = newIdle;
    }

    private void run() {
        boolean warned = false;
        while (!closed) {
            KafkaConsumer<byte[], byte[]> consumer = null;
            try {
                Thread.sleep(PERIOD.toMillis());
                consumer = consumer();
                while (!closed) {
                    awaitReader(consumer);
                }
            } catch (InterruptedException | InterruptException e) {
                return;
            } catch (RetriableException e) {
                LOG.debug("The broker does not tell the ends of the samples for now.");
            } catch (RuntimeException e) {
                // Were this thread to end, no hydrophone would ever be flushed.
                if (!warned) {
                    LOG.warn("No hydrophone counts as idle until this passes: {}", kafka.explain(e));
                }
                warned = true;
            } finally {
                if (consumer != null) {
                    // An interrupted consumer throws as it closes.
                    Thread.interrupted();
                    consumer.close(CloseOptions.timeout(Duration.ZERO));
                }
            }
        }
    }

    private void awaitReader(KafkaConsumer<byte[], byte[]> consumer) throws InterruptedException {
        long askedMillis = System.currentTimeMillis();
        Set<TopicPartition> partitions = Set.copyOf(positions.keySet());
        consumer.assign(partitions);
        consumer.pause(partitions);
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            TopicPartition partition = end.getKey();
            for (long before = position(partition); before < end.getValue(); before = position(partition)) {
                Thread.sleep(PERIOD.toMillis() / 2);
                // A reader that stands still with nothing to give may have come to offsets that are no records.
                if (idle && position(partition) == before) {
                    moveTo(partition, firstRecord(consumer, partition, end.getValue()));
                }
            }
        }
        // A partition that was added meanwhile has not been looked at.
        if (partitions.size() == positions.size()) {
            caughtUpMillis.accept(askedMillis);
        }
        Thread.sleep(
                Math.max(0, Math.min(PERIOD.toMillis(), askedMillis + PERIOD.toMillis() - System.currentTimeMillis())));
    }

    private long position(TopicPartition partition) {
        return Math.max(0, positions.getOrDefault(partition, 0L));
    }

    /** Skips what no reader is given: transactions' markers, aborted records, and those that retention has taken. */
    private long firstRecord(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long end) {
        consumer.seek(partition, position(partition));
        consumer.resume(List.of(partition));
        try {
            do {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(PERIOD)) {
                    return record.offset();
                }
            } while (consumer.position(partition, PATIENCE) < end);
            return end;
        } finally {
            consumer.pause(List.of(partition));
        }
    }

    private KafkaConsumer<byte[], byte[]> consumer() {
        Properties properties = kafka.properties();

        properties.putIfAbsent(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");

        properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        // A broker sends one batch whatever the limit.
        properties.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 1 << 14);
        properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 0);
        return KafkaAccess.reader(properties);
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            // Its consumer must close while the job's classes can still be loaded.
            thread.join(PERIOD.multipliedBy(5).toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
