package org.otolith.pipeline.kafka.connector;

import java.time.Duration;
import java.util.Set;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.subscriber.KafkaSubscriber;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.kafka.SamplesTopic;

/**
 * Lists the samples' partitions for Flink's source, which asks at each restart and then each second. It ends the job
 * for good if the topic has been made again.
 */
record SamplesSubscriber(SamplesTopic topic) implements KafkaSubscriber {
    /** Each look makes a connection of its own. */
    private static final Duration BOUNDED_PERIOD = Duration.ofSeconds(2);

    @Override
    public Set<TopicPartition> getSubscribedTopicPartitions(AdminClient admin) {
        try {
            return topic.partitions(admin);
        } catch (BrokerException e) {
            throw e.kind() == BrokerException.Kind.REMADE ? new SuppressRestartsException(e) : e;
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    /** For a bounded source, which asks for the partitions only once. */
    void watch(SplitEnumeratorContext<?> context) {
        context.callAsync(
                () -> {
                    topic.checkNotRemade();
                    return topic;
                },
                (same, failure) -> {
                    if (failure instanceof BrokerException) {
                        throw new SuppressRestartsException(failure);
                    }
                },
                BOUNDED_PERIOD.toMillis(),
                BOUNDED_PERIOD.toMillis());
    }
}
