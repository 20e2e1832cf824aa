package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;

/** What Otolith asks of a broker outside the job. As every command's first contact, it explains one that is away. */
public final class BrokerAdmin implements AutoCloseable {
    /** The longest transaction that the job asks for. Brokers forget a transactional id after a week. */
    public static final Duration LONGEST_TRANSACTION = Duration.ofDays(7);

    private static final Duration KAFKAS_DEFAULT_LIMIT = Duration.ofMinutes(15);
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    private final KafkaAccess kafka;
    private final Admin admin;

    public BrokerAdmin(KafkaAccess kafka) {
        this.kafka = kafka;
        Properties properties = kafka.properties();
        properties.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
        properties.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
        try {
            admin = Admin.create(properties);
        } catch (KafkaException e) {
            throw new SettingException(("Kafka's client refuses its settings (%s); check --bootstrap-servers, which "
                            + "takes HOST:PORT, and --kafka-config.")
                    .formatted(kafka.explain(e)));
        }
    }

    public static void createMissingTopics(KafkaAccess kafka, TopicLayout layout) throws InterruptedException {
        try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
            broker.createMissingTopics(layout);
        }
    }

    public void createMissingTopics(TopicLayout layout) throws InterruptedException {
        Set<String> present = get(admin.listTopics().names());
        List<NewTopic> missing = Arrays.stream(Topic.values())
                .filter(topic -> !present.contains(kafka.nameOf(topic)))
                .map(topic -> layout.describe(kafka, topic))
                .toList();
        for (Future<Void> creation : admin.createTopics(missing).values().values()) {
            succeeds(creation, TopicExistsException.class);
        }
        // A broker learns of a new topic a moment after the controller has made it.
        Set<String> names = missing.stream().map(NewTopic::name).collect(Collectors.toCollection(HashSet::new));
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!succeeds(admin.describeTopics(names).allTopicNames(), UnknownTopicOrPartitionException.class)
                && System.nanoTime() - deadline < 0) {
            Thread.sleep(50);
        }
        // Its partitions get leaders later still. A producer whose first batch is refused and whose second is taken
        // retries for ever, so wait until each partition answers. Another command may just have made the samples'.
        names.add(kafka.nameOf(Topic.SAMPLES));
        for (TopicDescription topic :
                get(admin.describeTopics(names).allTopicNames()).values()) {
            ends(topic);
        }
    }

    public String clusterId() throws InterruptedException {
        return get(admin.describeCluster().clusterId());
    }

    public String samplesTopicId() throws InterruptedException {
        return samplesTopic().topicId().toString();
    }

    private TopicDescription samplesTopic() throws InterruptedException {
        return get(admin.describeTopics(List.of(kafka.nameOf(Topic.SAMPLES))).allTopicNames())
                .values()
                .iterator()
                .next();
    }

    /** The end of the committed samples in each partition. */
    public Map<TopicPartition, Long> endOfSamples() throws InterruptedException {
        return ends(samplesTopic());
    }

    private Map<TopicPartition, Long> ends(TopicDescription topic) throws InterruptedException {
        Map<TopicPartition, OffsetSpec> latest = topic.partitions().stream()
                .collect(Collectors.toMap(
                        info -> new TopicPartition(topic.name(), info.partition()), info -> OffsetSpec.latest()));
        return get(admin.listOffsets(latest, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                        .all())
                .entrySet()
                .stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, end -> end.getValue().offset()));
    }

    /** The client properties' timeout, or else the longest that every broker allows. */
    public Duration transactionTimeout() throws InterruptedException {
        String asked = kafka.clientProperties().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
        Optional<Duration> allowed = transactionLimit();
        if (asked == null) {
            return Collections.min(List.of(LONGEST_TRANSACTION, allowed.orElse(KAFKAS_DEFAULT_LIMIT)));
        }
        Require.that(
                asked.strip().matches("\\d{1,10}"),
                "transaction.timeout.ms is no number; correct it in --kafka-config.");
        Duration timeout = Duration.ofMillis(Long.parseLong(asked.strip()));
        Require.inRange(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, (double) timeout.toMillis(), 1000, (double)
                allowed.map(Duration::toMillis).orElse((long) Integer.MAX_VALUE));
        return timeout;
    }

    /** Empty if this user may not read the brokers' settings. */
    private Optional<Duration> transactionLimit() throws InterruptedException {
        List<ConfigResource> brokers = get(admin.describeCluster().nodes()).stream()
                .map(node -> new ConfigResource(ConfigResource.Type.BROKER, node.idString()))
                .toList();
        var configs = admin.describeConfigs(brokers).all();
        if (!succeeds(configs, ApiException.class)) {
            return Optional.empty();
        }
        return get(configs).values().stream()
                .flatMap(config -> Stream.ofNullable(config.get("transaction.max.timeout.ms")))
                .flatMap(entry -> Stream.ofNullable(entry.value()))
                .map(millis -> Duration.ofMillis(Long.parseLong(millis)))
                .min(Comparator.naturalOrder());
    }

    private <T> T get(Future<T> call) throws InterruptedException {
        try {
            return call.get();
        } catch (ExecutionException e) {
            throw explain(e);
        }
    }

    private boolean succeeds(Future<?> call, Class<? extends KafkaException> harmless) throws InterruptedException {
        try {
            call.get();
            return true;
        } catch (ExecutionException e) {
            if (harmless.isInstance(e.getCause())) {
                return false;
            }
            throw explain(e);
        }
    }

    private BrokerException explain(ExecutionException e) {
        boolean away = e.getCause() instanceof TimeoutException;
        return new BrokerException(
                away
                        ? ("No Kafka broker answers at %s; start one with 'otolith run', "
                                        + "or name yours with --bootstrap-servers.")
                                .formatted(kafka.bootstrapServers())
                        : "The broker at %s refuses (%s); check --kafka-config and this user's rights to the topics."
                                .formatted(kafka.bootstrapServers(), kafka.explain(e)),
                away);
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
