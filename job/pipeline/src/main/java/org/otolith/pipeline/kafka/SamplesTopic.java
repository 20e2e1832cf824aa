package org.otolith.pipeline.kafka;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * The samples topic that a job began with. A topic that is deleted and made again has the same name and another id.
 * Kafka's consumer would go on in it at the old offsets, and skip what lies before them without a word.
 *
 * @param id null if the job has not asked for it
 */
public record SamplesTopic(KafkaAccess kafka, @Nullable String id) implements Serializable {
    /** What a broker gives that has no ids for its topics. */
    static final String NO_ID = Uuid.ZERO_UUID.toString();

    /** Its partitions now. Throws a {@link BrokerException} of the kind {@code REMADE} if it is another topic. */
    public Set<TopicPartition> partitions(Admin admin) throws InterruptedException {
        String name = kafka.nameOf(Topic.SAMPLES);
        Future<TopicDescription> call = admin.describeTopics(List.of(name))
                .allTopicNames()
                .thenApply(topics -> topics.values().iterator().next());
        // This is not final, since a broker that has just started may not know its topics yet.
        if (AdminConnection.failsWith(UnknownTopicOrPartitionException.class, call)) {
            throw BrokerException.missing(name);
        }
        TopicDescription topic = new AdminConnection(kafka, admin).get(call);
        String now = topic.topicId().toString();
        if (id != null && !id.equals(NO_ID) && !now.equals(NO_ID) && !now.equals(id)) {
            throw new BrokerException(
                    ("The topic %s was deleted and made again, so the job's offsets mean nothing in it; to decode it "
                                    + "from its start, start the job with no state: run --fresh, or no savepoint.")
                            .formatted(name),
                    BrokerException.Kind.REMADE);
        }
        return Set.copyOf(BrokerAdmin.partitionsOf(topic));
    }

    /** Throws if it is now another topic. A broker that does not say is no reason to fail. */
    public void checkNotRemade() throws InterruptedException {
        try (AdminConnection broker = AdminConnection.to(kafka)) {
            partitions(broker.admin());
        } catch (BrokerException e) {
            if (e.kind() == BrokerException.Kind.REMADE) {
                throw e;
            }
        }
    }
}
