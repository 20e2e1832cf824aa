package org.otolith.cli.client;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.otolith.cli.text.CliException;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;

/**
 * How missing topics are created. Replication, and the output topics' retention, are the broker's defaults.
 *
 * @param partitions for each topic
 * @param retentionHours for the samples
 */
public record TopicLayout(int partitions, int retentionHours) {
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    /** Retention deletes whole segments, and Kafka's default of a week would outlast it. */
    private static final Duration SEGMENT = Duration.ofHours(1);

    public TopicLayout {
        Require.inRange("partitions", partitions, 1, 10_000);
        Require.inRange("retention-hours", retentionHours, 1, 1_000_000);
    }

    /**
     * Creates the topics that are missing. As every command's first contact, it explains a broker that is not there.
     */
    public void ensure(KafkaAccess kafka) throws InterruptedException {
        Admin admin = connect(kafka);
        try {
            Set<String> present = admin.listTopics().names().get();
            List<NewTopic> missing = Arrays.stream(Topic.values())
                    .filter(topic -> !present.contains(kafka.nameOf(topic)))
                    .map(topic -> describe(kafka, topic))
                    .toList();
            for (Future<Void> creation : admin.createTopics(missing).values().values()) {
                succeeds(creation, TopicExistsException.class);
            }
            // A broker learns of a new topic a moment after the controller has made it.
            List<String> names = missing.stream().map(NewTopic::name).toList();
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            while (!succeeds(admin.describeTopics(names).allTopicNames(), UnknownTopicOrPartitionException.class)
                    && System.nanoTime() - deadline < 0) {
                Thread.sleep(50);
            }
        } catch (ExecutionException e) {
            throw CliException.failed(explain(kafka, e), e);
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    private static Admin connect(KafkaAccess kafka) {
        Properties properties = kafka.properties();
        properties.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
        properties.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, (int) PATIENCE.toMillis());
        try {
            return Admin.create(properties);
        } catch (KafkaException e) {
            throw CliException.wrongInput(
                    ("Kafka's client refuses its settings (%s); check --bootstrap-servers, which "
                                    + "takes HOST:PORT, and --kafka-config.")
                            .formatted(CliException.rootMessage(e)),
                    e);
        }
    }

    private NewTopic describe(KafkaAccess kafka, Topic topic) {
        NewTopic described = new NewTopic(kafka.nameOf(topic), Optional.of(partitions), Optional.empty());
        return topic != Topic.SAMPLES
                ? described
                : described.configs(Map.of(
                        TopicConfig.RETENTION_MS_CONFIG, String.valueOf(TimeUnit.HOURS.toMillis(retentionHours)),
                        TopicConfig.SEGMENT_MS_CONFIG, String.valueOf(SEGMENT.toMillis())));
    }

    private static boolean succeeds(Future<?> call, Class<? extends KafkaException> harmless)
            throws ExecutionException, InterruptedException {
        try {
            call.get();
            return true;
        } catch (ExecutionException e) {
            if (harmless.isInstance(e.getCause())) {
                return false;
            }
            throw e;
        }
    }

    private static String explain(KafkaAccess kafka, ExecutionException e) {
        return e.getCause() instanceof TimeoutException
                ? "No Kafka broker answers at %s; start one with 'otolith run', or name yours with --bootstrap-servers."
                        .formatted(kafka.bootstrapServers())
                : "The broker at %s refuses (%s); check --kafka-config and this user's rights to the topics."
                        .formatted(kafka.bootstrapServers(), CliException.rootMessage(e));
    }
}
