package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The admin requests that the commands and the job make. If the broker is unavailable, it says so in a sentence. */
public final class BrokerAdmin implements AutoCloseable {
    /** The longest transaction that the job asks for. Brokers forget a transactional id after a week. */
    public static final Duration LONGEST_TRANSACTION = Duration.ofDays(7);

    private final AdminConnection broker;
    private final Topics topics;

    public BrokerAdmin(KafkaAccess kafka) {
        broker = AdminConnection.to(kafka);
        topics = new Topics(broker);
    }

    public static void createMissingTopics(KafkaAccess kafka, TopicLayout layout) throws InterruptedException {
        try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
            broker.createMissingTopics(layout);
        }
    }

    /** The standard topics, as far as this user may make them. */
    public void createMissingTopics(TopicLayout layout) throws InterruptedException {
        createMissingTopics(Topic.STANDARD, layout);
    }

    public void createMissingTopics(Set<Topic> wanted, TopicLayout layout) throws InterruptedException {
        topics.createMissing(wanted, layout);
    }

    /** For a client of one topic, which needs no right to another. If it comes first, it makes what it may. */
    public void prepare(Topic topic, AclOperation use, TopicLayout layout) throws InterruptedException {
        String name = broker.kafka().nameOf(topic);
        if (!has(topic)) {
            createMissingTopics(layout);
        }
        require(new Rights(broker).lackingOn(topic, use));
        topics.awaitLeaders(name);
    }

    /** Whether a topic is there for this user to see. */
    public boolean has(Topic topic) throws InterruptedException {
        return topics.visible().contains(broker.kafka().nameOf(topic));
    }

    /** Refuses a user who may not read one of these. A topic that it may read need not exist yet. */
    public void checkReadable(Collection<Topic> wanted) throws InterruptedException {
        List<Right> lacking = new ArrayList<>();
        for (Topic topic : wanted) {
            var call = broker.admin()
                    .describeTopics(List.of(broker.kafka().nameOf(topic)))
                    .allTopicNames();
            if (!AdminConnection.failsWith(UnknownTopicOrPartitionException.class, call)) {
                lacking.addAll(new Rights(broker).lackingOn(topic, AclOperation.READ));
            }
        }
        require(lacking);
    }

    static void require(List<Right> lacking) {
        if (!lacking.isEmpty()) {
            throw BrokerException.lacking(lacking);
        }
    }

    public String clusterId() throws InterruptedException {
        return broker.get(broker.admin().describeCluster().clusterId());
    }

    public String samplesTopicId() throws InterruptedException {
        return samplesTopic().topicId().toString();
    }

    private TopicDescription samplesTopic() throws InterruptedException {
        String name = broker.kafka().nameOf(Topic.SAMPLES);
        return topics.describe(name)
                .orElseThrow(() -> BrokerException.lacking(List.of(Right.onTopic(AclOperation.READ, name))));
    }

    /** The end of the committed samples in each partition. */
    public Map<TopicPartition, Long> endOfSamples() throws InterruptedException {
        return ends(Topics.partitionsOf(samplesTopic()), IsolationLevel.READ_COMMITTED, AdminConnection.PATIENCE);
    }

    /** The end of what is written, or for committed records where the oldest open transaction starts. */
    public Map<TopicPartition, Long> ends(
            Collection<TopicPartition> partitions, IsolationLevel isolation, Duration patience)
            throws InterruptedException {
        return topics.ends(partitions, isolation, patience);
    }

    AdminConnection connection() {
        return broker;
    }

    @Override
    public void close() {
        broker.close();
    }
}
