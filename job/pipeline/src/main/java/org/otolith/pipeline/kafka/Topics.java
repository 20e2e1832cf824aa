package org.otolith.pipeline.kafka;

import static org.otolith.pipeline.kafka.AdminConnection.failsWith;

import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Makes topics, and looks them up. */
final class Topics {
    private static final Duration PAUSE = Duration.ofMillis(50);

    private final AdminConnection broker;

    Topics(AdminConnection broker) {
        this.broker = broker;
    }

    /** Those that exist and that this user may see. */
    Set<String> visible() throws InterruptedException {
        return broker.get(broker.admin().listTopics().names());
    }

    /** Passes over those that this user may not make. Whoever needs one of them then says so. */
    void createMissing(Set<Topic> topics, TopicLayout layout) throws InterruptedException {
        Set<String> present = visible();
        List<NewTopic> missing = topics.stream()
                .filter(topic -> !present.contains(broker.kafka().nameOf(topic)))
                .map(topic -> layout.describe(broker.kafka(), topic))
                .toList();
        Set<String> fresh = new HashSet<>();
        for (var creation : broker.admin().createTopics(missing).values().entrySet()) {
            if (!failsWith(TopicAuthorizationException.class, creation.getValue())) {
                checkCreated(creation.getKey(), creation.getValue());
                fresh.add(creation.getKey());
            }
        }
        // Another command may just have made the samples'.
        String samples = broker.kafka().nameOf(Topic.SAMPLES);
        if (present.contains(samples)) {
            fresh.add(samples);
        }
        for (String name : fresh) {
            awaitLeaders(name);
        }
    }

    private void checkCreated(String name, Future<Void> creation) throws InterruptedException {
        Throwable failure = AdminConnection.failureOf(creation).orElse(null);
        if (failure instanceof PolicyViolationException) {
            throw new BrokerException(
                    ("The broker's policy refuses the new topic %s (%s); make it by hand, or change --partitions, "
                                    + "--retention-hours or --output-retention.")
                            .formatted(name, broker.kafka().explain(failure)),
                    BrokerException.Kind.REFUSED);
        }
        if (!(failure instanceof TopicExistsException)) {
            broker.get(creation);
        }
    }

    /**
     * A new topic's partitions get their leaders late. A producer whose first batch is refused and whose second is
     * taken retries for ever, so wait until each partition answers.
     */
    void awaitLeaders(String name) throws InterruptedException {
        Optional<TopicDescription> topic = describe(name);
        if (topic.isPresent()) {
            ends(partitionsOf(topic.get()), IsolationLevel.READ_COMMITTED, AdminConnection.PATIENCE);
        }
    }

    /** With this user's rights to it. Empty if the user has none, and so may not even know whether it exists. */
    Optional<TopicDescription> describe(String name) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + AdminConnection.PATIENCE.toNanos();
        while (true) {
            var call = broker.admin()
                    .describeTopics(List.of(name), new DescribeTopicsOptions().includeAuthorizedOperations(true))
                    .allTopicNames();
            if (failsWith(TopicAuthorizationException.class, call)) {
                return Optional.empty();
            }
            if (!failsWith(UnknownTopicOrPartitionException.class, call) || System.nanoTime() - deadlineNanos > 0) {
                return Optional.ofNullable(broker.get(call).get(name));
            }
            if (!mayCreate(name)) {
                throw new BrokerException(
                        ("This Kafka user lacks %s, which does not exist; grant that with kafka-acls, or have "
                                        + "the topic made by a user who may.")
                                .formatted(Right.onTopic(AclOperation.CREATE, name)),
                        BrokerException.Kind.REFUSED);
            }
            // A broker learns of a new topic a moment after the controller has made it.
            Thread.sleep(PAUSE.toMillis());
        }
    }

    private boolean mayCreate(String name) throws InterruptedException {
        NewTopic topic = new NewTopic(name, Optional.empty(), Optional.empty());
        return !failsWith(
                TopicAuthorizationException.class,
                broker.admin()
                        .createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(true))
                        .all());
    }

    static List<TopicPartition> partitionsOf(TopicDescription topic) {
        return topic.partitions().stream()
                .map(info -> new TopicPartition(topic.name(), info.partition()))
                .toList();
    }

    Map<TopicPartition, Long> ends(Collection<TopicPartition> partitions, IsolationLevel isolation, Duration patience)
            throws InterruptedException {
        Map<TopicPartition, OffsetSpec> latest =
                partitions.stream().collect(Collectors.toMap(partition -> partition, any -> OffsetSpec.latest()));
        var call = broker.admin()
                .listOffsets(latest, new ListOffsetsOptions(isolation).timeoutMs((int) patience.toMillis()))
                .all();
        if (AdminConnection.failureOf(call).orElse(null) instanceof TopicAuthorizationException denial
                && !denial.unauthorizedTopics().isEmpty()) {
            throw BrokerException.lacking(AclOperation.READ, denial);
        }
        return broker.get(call).entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, end -> end.getValue().offset()));
    }
}
