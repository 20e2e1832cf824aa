package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeConfigsResult;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.otolith.modem.check.Require;

/** Chooses how long the job's transactions may stay open. */
final class TransactionTimeout {
    private static final Duration KAFKAS_DEFAULT_LIMIT = Duration.ofMinutes(15);

    private TransactionTimeout() {}

    static Duration choose(AdminConnection broker, Consumer<String> notices) throws InterruptedException {
        String asked = broker.kafka().clientProperties().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
        if (asked == null) {
            return Collections.min(List.of(
                    BrokerAdmin.LONGEST_TRANSACTION, limit(broker, notices).orElse(KAFKAS_DEFAULT_LIMIT)));
        }
        Require.that(
                asked.strip().matches("\\d{1,10}"),
                "transaction.timeout.ms is not a number; correct it in --kafka-config.");
        Duration timeout = Duration.ofMillis(Long.parseLong(asked.strip()));
        long limitMillis = limit(broker, unneeded -> {}).map(Duration::toMillis).orElse((long) Integer.MAX_VALUE);
        Require.inRange(
                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, (double) timeout.toMillis(), 1000, (double) limitMillis);
        return timeout;
    }

    /** The lowest among the brokers that answer. Empty if they do not tell this user. */
    private static Optional<Duration> limit(AdminConnection broker, Consumer<String> notices)
            throws InterruptedException {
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
            notices.accept(("otolith: the brokers' limit on transactions is taken to be Kafka's default; "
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
