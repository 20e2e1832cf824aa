package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.otolith.engine.option.Times;
import org.otolith.modem.check.SettingException;
import org.otolith.pipeline.kafka.BrokerException.Kind;
import org.otolith.pipeline.text.Causes;

/** A Kafka admin client with short timeouts. It turns failures into a {@link BrokerException}. */
record AdminConnection(KafkaAccess kafka, Admin admin) implements AutoCloseable {
    /** Short, since a wrong address looks like a slow broker. */
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    static Admin createClient(KafkaAccess kafka, Duration patience) {
        Properties properties = kafka.properties();
        properties.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) patience.toMillis());
        properties.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, (int) patience.toMillis());
        return Admin.create(properties);
    }

    static AdminConnection to(KafkaAccess kafka) {
        try {
            return new AdminConnection(
                    kafka, createClient(kafka, kafka.patience().orElse(PATIENCE)));
        } catch (KafkaException e) {
            // The client has no exception of its own for this.
            if (Causes.rootMessage(e).matches("(No resolvable bootstrap urls|Unknown host in) .*")) {
                throw new BrokerException(
                        "No host of %s has an address; check --bootstrap-servers, which takes HOST:PORT."
                                .formatted(kafka.bootstrapServers()),
                        Kind.UNKNOWN_HOST);
            }
            if (Causes.rootMessage(e).matches("No LoginModule found .*|.*Class \\S+ could not be found.*")) {
                throw new SettingException(("A class that --kafka-config names is missing (%s); name its jar in "
                                + "OTOLITH_CLASSPATH, or on a cluster with flink run -C.")
                        .formatted(kafka.explain(e)));
            }
            throw new SettingException(("Kafka's client refuses its settings (%s); check --bootstrap-servers, which "
                            + "takes HOST:PORT, and --kafka-config.")
                    .formatted(kafka.explain(e)));
        }
    }

    Duration patience() {
        return kafka.patience().orElse(PATIENCE);
    }

    <T> T get(Future<T> call) throws InterruptedException {
        try {
            return call.get();
        } catch (ExecutionException e) {
            throw explain(e);
        }
    }

    /** Waits for a call, and tells whether it failed in this way. Any other end gives false. */
    static boolean failsWith(Class<? extends KafkaException> kind, Future<?> call) throws InterruptedException {
        return failureOf(call).filter(kind::isInstance).isPresent();
    }

    /** Waits for a call. Empty if it succeeds. */
    static Optional<Throwable> failureOf(Future<?> call) throws InterruptedException {
        try {
            call.get();
            return Optional.empty();
        } catch (ExecutionException e) {
            return Optional.ofNullable(e.getCause());
        }
    }

    private BrokerException explain(ExecutionException e) {
        String servers = kafka.bootstrapServers();
        if (e.getCause() instanceof TimeoutException && kafka.patience().isPresent()) {
            return new BrokerException(
                    "The Kafka broker at %s did not answer in %s; see that it runs, and its machine is not too busy."
                            .formatted(servers, Times.inWords(patience())),
                    Kind.AWAY);
        }
        if (e.getCause() instanceof TimeoutException) {
            return new BrokerException(
                    "No Kafka broker answers at %s; start one with 'otolith run', ".formatted(servers)
                            + "or name yours with --bootstrap-servers.",
                    Kind.AWAY);
        }
        // Otolith never names a replication factor, so the brokers' own is too high only while some are missing.
        if (e.getCause() instanceof RetriableException || e.getCause() instanceof InvalidReplicationFactorException) {
            return new BrokerException(
                    "Kafka at %s is not ready (%s); see that all its brokers run.".formatted(servers, kafka.explain(e)),
                    Kind.AWAY);
        }
        return new BrokerException(
                "The broker at %s refuses (%s); check --kafka-config and this user's rights to the topics."
                        .formatted(servers, kafka.explain(e)),
                Kind.REFUSED);
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
