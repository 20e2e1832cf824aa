package org.otolith.pipeline.kafka;

import static java.util.Objects.requireNonNull;
import static org.otolith.pipeline.kafka.AdminConnection.failsWith;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The admin requests that the commands and the job send to Kafka. Failures are {@link BrokerException}s. */
public final class BrokerAdmin implements AutoCloseable {
    /** The longest transaction that the job asks for. Brokers forget a transactional id after a week. */
    public static final Duration LONGEST_TRANSACTION = Duration.ofDays(7);

    private static final Duration PAUSE = Duration.ofMillis(50);

    /** How brokers refuse a topic's settings. Subclasses of these have other causes, such as a missing right. */
    private static final Set<Class<?>> REFUSED_SETTINGS =
            Set.of(PolicyViolationException.class, InvalidConfigurationException.class, InvalidRequestException.class);

    private final AdminConnection broker;

    public BrokerAdmin(KafkaAccess kafka) {
        broker = AdminConnection.to(kafka);
    }

    public static void createMissingTopics(KafkaAccess kafka, TopicLayout layout) throws InterruptedException {
        try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
            broker.createMissingTopics(Topic.STANDARD, layout);
        }
    }

    /** For a client of one topic, which needs no right to another. If it comes first, it makes what it may. */
    public void prepare(Topic topic, AclOperation use, TopicLayout layout) throws InterruptedException {
        String name = broker.kafka().nameOf(topic);
        if (!has(topic)) {
            createMissingTopics(Topic.STANDARD, layout);
        }
        require(new Rights(this, broker).lackingOn(topic, use));
        awaitLeaders(name);
    }

    /** Whether a topic is there for this user to see. */
    public boolean has(Topic topic) throws InterruptedException {
        return visibleTopics().contains(broker.kafka().nameOf(topic));
    }

    /** Refuses a user who may not read one of these. A topic that it may read need not exist yet. */
    public void checkReadable(Collection<Topic> wanted) throws InterruptedException {
        List<Right> lacking = new ArrayList<>();
        for (Topic topic : wanted) {
            var call = broker.admin()
                    .describeTopics(List.of(broker.kafka().nameOf(topic)))
                    .allTopicNames();
            if (!failsWith(UnknownTopicOrPartitionException.class, call)) {
                lacking.addAll(new Rights(this, broker).lackingOn(topic, AclOperation.READ));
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
        return describe(name)
                .orElseThrow(() -> BrokerException.lacking(List.of(Right.onTopic(AclOperation.READ, name))));
    }

    /** The end of the committed samples in each partition. */
    public Map<TopicPartition, Long> endOfSamples() throws InterruptedException {
        return ends(partitionsOf(samplesTopic()), IsolationLevel.READ_COMMITTED, broker.patience());
    }

    private Set<String> visibleTopics() throws InterruptedException {
        return broker.get(broker.admin().listTopics().names());
    }

    /** Skips the topics that this user may not create. The client that needs one of them reports that. */
    public void createMissingTopics(Set<Topic> topics, TopicLayout layout) throws InterruptedException {
        Set<String> present = visibleTopics();
        List<NewTopic> missing = topics.stream()
                .filter(topic -> !present.contains(broker.kafka().nameOf(topic)))
                .map(topic -> layout.describe(broker.kafka(), topic))
                .toList();
        Set<String> fresh = new HashSet<>();
        CreateTopicsResult creations = broker.admin().createTopics(missing);
        for (NewTopic topic : missing) {
            Future<Void> creation = requireNonNull(creations.values().get(topic.name()));
            if (!failsWith(TopicAuthorizationException.class, creation)) {
                checkCreated(topic, creation);
                fresh.add(topic.name());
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

    private void checkCreated(NewTopic topic, Future<Void> creation) throws InterruptedException {
        Throwable failure = AdminConnection.failureOf(creation).orElse(null);
        if (failure == null || failure instanceof TopicExistsException) {
            return;
        }
        if (!REFUSED_SETTINGS.contains(failure.getClass())) {
            broker.get(creation);
            return;
        }
        Optional<NewTopic> plainer = TopicLayout.withoutTuning(topic);
        if (plainer.isEmpty()) {
            throw new BrokerException(
                    ("The broker refuses the new topic %s with %s (%s); change --partitions, --retention-hours or "
                                    + "--output-retention, or make the topic yourself, and it is used as it is.")
                            .formatted(
                                    topic.name(),
                                    TopicLayout.inWords(topic),
                                    broker.kafka().explain(failure)),
                    BrokerException.Kind.REFUSED);
        }
        checkCreated(
                plainer.get(),
                broker.admin().createTopics(List.of(plainer.get())).all());
    }

    /**
     * A new topic's partitions get their leaders late. A producer whose first batch is refused and whose second is
     * taken retries for ever, so wait until each partition answers.
     */
    private void awaitLeaders(String name) throws InterruptedException {
        Optional<TopicDescription> topic = describe(name);
        if (topic.isPresent()) {
            ends(partitionsOf(topic.get()), IsolationLevel.READ_COMMITTED, broker.patience());
        }
    }

    /** With this user's rights to it. Empty if the user has none, and so may not even know whether it exists. */
    Optional<TopicDescription> describe(String name) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + broker.patience().toNanos();
        while (true) {
            var call = broker.admin()
                    .describeTopics(List.of(name), new DescribeTopicsOptions().includeAuthorizedOperations(true))
                    .allTopicNames();
            if (failsWith(TopicAuthorizationException.class, call)) {
                return Optional.empty();
            }
            if (!failsWith(UnknownTopicOrPartitionException.class, call)) {
                return Optional.ofNullable(broker.get(call).get(name));
            }
            if (System.nanoTime() - deadlineNanos > 0) {
                throw BrokerException.missing(name);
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

    /** The end of what is written, or for committed records where the oldest open transaction starts. */
    public Map<TopicPartition, Long> ends(
            Collection<TopicPartition> partitions, IsolationLevel isolation, Duration patience)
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

    AdminConnection connection() {
        return broker;
    }

    @Override
    public void close() {
        broker.close();
    }
}
