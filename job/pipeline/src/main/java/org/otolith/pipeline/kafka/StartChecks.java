package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeConfigsResult;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.otolith.engine.option.Words;
import org.otolith.modem.check.Require;

/** Checks the broker before the job starts. Once the job runs, the same faults would only make it restart. */
public final class StartChecks {
    private static final Duration KAFKAS_DEFAULT_LIMIT = Duration.ofMinutes(15);

    private final BrokerAdmin admin;
    private final AdminConnection broker;
    private final List<Topic> outputs;
    private final Consumer<String> notices;

    /** Takes the topics that the job will write. */
    public StartChecks(BrokerAdmin admin, Set<Topic> outputs, Consumer<String> notices) {
        this.admin = admin;
        broker = admin.connection();
        this.outputs = outputs.stream().sorted().toList();
        this.notices = notices;
    }

    /** Refuses a broker on which the job could not find the transactions that a crash leaves open. */
    public void checkVersion(Delivery delivery) throws InterruptedException {
        if (delivery == Delivery.EXACTLY_ONCE
                && AdminConnection.failsWith(
                        UnsupportedVersionException.class,
                        broker.admin().listTransactions().all())) {
            throw new BrokerException(
                    ("The broker at %s cannot list transactions, which exactly-once delivery needs; "
                                    + "use Kafka 3.0 or later, or --delivery at-least-once.")
                            .formatted(broker.kafka().bootstrapServers()),
                    BrokerException.Kind.REFUSED);
        }
        if (admin.samplesTopicId().equals(SamplesTopic.NO_ID)) {
            notices.accept("otolith: this broker gives topics no ids, so the job cannot notice if the samples topic is "
                    + "deleted and made again; if you do that, start the job with no state.");
        }
    }

    /** Refuses a user with whom the job cannot run. */
    public void checkRights(Delivery delivery) throws InterruptedException {
        Rights rights = new Rights(admin, broker);
        List<Right> lacking = new ArrayList<>(rights.lackingOn(Topic.SAMPLES, AclOperation.READ));
        lacking.addAll(rights.lackingToFindGroup());
        for (Topic topic : outputs) {
            // A transactional sink asks who has written its topic, and Kafka tells only a reader.
            lacking.addAll(
                    delivery == Delivery.EXACTLY_ONCE
                            ? rights.lackingOn(topic, AclOperation.WRITE, AclOperation.READ)
                            : rights.lackingOn(topic, AclOperation.WRITE));
        }
        if (delivery == Delivery.EXACTLY_ONCE) {
            lacking.addAll(rights.lackingOnTransactionalIds(outputs));
        }
        BrokerAdmin.require(lacking);
        // The job goes by its checkpoints, and commits offsets only for others to see.
        rights.lackingToCommitOffsets()
                .ifPresent(right ->
                        notices.accept("otolith: Kafka's tools cannot show the job's lag; for that, grant this user %s."
                                .formatted(right)));
    }

    /** Says how long each topic of results keeps them. */
    public void tellRetention() throws InterruptedException {
        for (Topic topic : outputs) {
            if (topic.holdsResults()) {
                notices.accept(RetentionNotice.of(broker, broker.kafka().nameOf(topic)));
            }
        }
    }

    /** Warns of each topic whose newest record is in another encoding. */
    public void compareEncodings(OutputEncoding chosen) throws InterruptedException {
        List<TopicPartition> readable = new ArrayList<>();
        for (Topic topic : outputs) {
            admin.describe(broker.kafka().nameOf(topic))
                    .filter(description -> !Rights.denies(description, AclOperation.READ))
                    .ifPresent(description -> readable.addAll(BrokerAdmin.partitionsOf(description)));
        }
        StoredEncodings.of(broker.kafka(), readable).forEach((topic, stored) -> {
            if (stored != chosen) {
                notices.accept(("otolith: %1$s holds %2$s and will now get %3$s, which its consumers may not read; "
                                + "to keep to one, set --output-encoding %2$s.")
                        .formatted(topic, Words.of(stored), Words.of(chosen)));
            }
        });
    }

    /** The client properties' timeout, or else the longest that every broker allows. */
    public Duration transactionTimeout() throws InterruptedException {
        String asked = broker.kafka().clientProperties().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
        if (asked == null) {
            return Collections.min(
                    List.of(BrokerAdmin.LONGEST_TRANSACTION, limit(notices).orElse(KAFKAS_DEFAULT_LIMIT)));
        }
        Require.that(
                asked.strip().matches("\\d{1,10}"),
                "transaction.timeout.ms is not a number; correct it in --kafka-config.");
        Duration timeout = Duration.ofMillis(Long.parseLong(asked.strip()));
        long limitMillis = limit(unneeded -> {}).map(Duration::toMillis).orElse((long) Integer.MAX_VALUE);
        Require.inRange(
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, (double) timeout.toMillis(), 1000, (double) limitMillis);
        return timeout;
    }

    /** The lowest among the brokers that answer. Empty if they do not tell this user. */
    private Optional<Duration> limit(Consumer<String> ifDenied) throws InterruptedException {
        List<ConfigResource> nodes = broker.get(broker.admin().describeCluster().nodes()).stream()
                .map(node -> new ConfigResource(ConfigResource.Type.BROKER, node.idString()))
                .toList();
        DescribeConfigsResult answers = broker.admin().describeConfigs(nodes);
        List<Config> configs = new ArrayList<>();
        for (Future<Config> answer : answers.values().values()) {
            if (AdminConnection.failureOf(answer).isEmpty()) {
                configs.add(broker.get(answer));
            }
        }
        if (AdminConnection.failsWith(AuthorizationException.class, answers.all())) {
            ifDenied.accept(("otolith: the brokers' limit on transactions is taken to be Kafka's default; "
                            + "to use the true one, grant this user %s.")
                    .formatted(new Right(AclOperation.DESCRIBE_CONFIGS, "the cluster")));
        } else if (configs.isEmpty() && AdminConnection.failsWith(RetriableException.class, answers.all())) {
            // An outage just now must not shorten the timeout for the job's whole life.
            broker.get(answers.all());
        }
        return configs.stream()
                .flatMap(config -> Stream.ofNullable(config.get("transaction.max.timeout.ms")))
                .flatMap(entry -> Stream.ofNullable(entry.value()))
                .map(millis -> Duration.ofMillis(Long.parseLong(millis)))
                .min(Comparator.naturalOrder());
    }
}
