package org.otolith.cli.client;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.CliException;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.text.Causes;
import org.otolith.schemas.RecordCodec;

/** Sends blocks to the samples topic. It waits when the broker is slow, and fails rather than drop one. */
public final class BlockPublisher implements AutoCloseable {
    private final String topic;
    private final Producer<String, byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    public BlockPublisher(KafkaAccess kafka) {
        topic = kafka.nameOf(Topic.SAMPLES);
        producer = new KafkaProducer<>(kafka.properties(), new StringSerializer(), new ByteArraySerializer());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback gets the outcome.
    public void send(Block block) {
        checkDelivered();
        byte[] value = RecordCodec.SAMPLES.encode(block.toRecord());
        producer.send(
                new ProducerRecord<>(topic, block.origin().hydrophone(), value),
                (sent, e) -> failure.compareAndSet(null, e));
    }

    /** Returns once the broker has every block. */
    public void flush() {
        producer.flush();
        checkDelivered();
    }

    private void checkDelivered() {
        Exception e = failure.get();
        if (e != null) {
            throw CliException.failed(
                    "The broker did not take a block (%s); publish again once it is back."
                            .formatted(Causes.rootMessage(e)),
                    e);
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(5));
    }
}
