package org.otolith.cli.client;

import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.CliException;
import org.otolith.engine.record.Block;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.text.Causes;
import org.otolith.schemas.RecordCodec;

/** Sends blocks to the samples topic. It waits for a slow or unavailable broker, and fails rather than drop a block. */
public final class BlockPublisher implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(10);

    private static final int BATCH_BYTES = 512 << 10;

    /** With no answer for this long, the broker counts as away. */
    private static final Duration AWAY = Duration.ofSeconds(5);

    private final String topic;
    private final Producer<String, byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private final AtomicLong unanswered = new AtomicLong();
    private final ScheduledExecutorService watch = Executors.newSingleThreadScheduledExecutor();

    /** The latest answer, or the first block sent since. */
    private volatile long waitingSinceNanos;

    public BlockPublisher(KafkaAccess kafka) {
        topic = kafka.nameOf(Topic.SAMPLES);
        Properties properties = kafka.properties();
        properties.putIfAbsent(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
        properties.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, PATIENCE.toMillis());
        // The default is smaller than a block, so each would take a request of its own.
        properties.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, BATCH_BYTES);
        producer = new KafkaProducer<>(properties, new StringSerializer(), new ByteArraySerializer());
    }

    /** From another thread, since this one may be stuck in {@link #send}. */
    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the publisher closes.
    public void tellOfOutages(Consumer<String> notices) {
        AtomicBoolean wasAway = new AtomicBoolean();
        watch.scheduleWithFixedDelay(
                () -> {
                    boolean away = unanswered.get() > 0 && System.nanoTime() - waitingSinceNanos > AWAY.toNanos();
                    if (wasAway.getAndSet(away) != away && failure.get() == null) {
                        notices.accept(
                                away
                                        ? "The broker does not answer; the samples are held until it does."
                                        : "The broker answers again, and gets every sample that was held.");
                    }
                },
                0,
                200,
                TimeUnit.MILLISECONDS);
    }

    public void send(Block block) {
        send(block.origin().hydrophone(), block);
    }

    /** Blocks with one key share a partition, and so keep their order. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the outcome.
    public void send(String key, Block block) {
        checkDelivered();
        byte[] value = RecordCodec.SAMPLES.encode(block.toRecord());
        if (unanswered.get() == 0) {
            waitingSinceNanos = System.nanoTime();
        }
        unanswered.incrementAndGet();
        producer.send(new ProducerRecord<>(topic, key, value), (sent, e) -> {
            failure.compareAndSet(null, e);
            waitingSinceNanos = System.nanoTime();
            unanswered.decrementAndGet();
        });
    }

    /** Returns once the broker has every block. */
    public void flush() {
        producer.flush();
        checkDelivered();
    }

    private void checkDelivered() {
        Exception e = failure.get();
        if (e instanceof TopicAuthorizationException denial) {
            throw CliException.failed(
                    BrokerException.lacking(AclOperation.WRITE, denial).getMessage()
                            + " Samples are missing from there on.",
                    e);
        }
        if (e != null) {
            throw CliException.failed(
                    ("The broker did not take a block (%s), so samples are missing from there on; "
                                    + "publish again once it is back.")
                            .formatted(Causes.rootMessage(e)),
                    e);
        }
    }

    @Override
    public void close() {
        watch.shutdownNow();
        producer.close(Duration.ofSeconds(5));
    }
}
