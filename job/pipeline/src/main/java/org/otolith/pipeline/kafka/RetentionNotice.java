package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.otolith.engine.option.Times;

/** Makes the notice that says how long an existing topic keeps its records, and how to keep them for ever. */
final class RetentionNotice {
    private RetentionNotice() {}

    static String of(AdminConnection broker, String topic) throws InterruptedException {
        var call = broker.admin()
                .describeConfigs(List.of(new ConfigResource(ConfigResource.Type.TOPIC, topic)))
                .all();
        Optional<Throwable> failure = AdminConnection.failureOf(call);
        if (failure.isEmpty()) {
            return of(topic, broker.get(call).values().iterator().next());
        }
        return failure.get() instanceof AuthorizationException
                ? "otolith: %s may delete its records; to be told when, grant this user %s."
                        .formatted(topic, Right.onTopic(AclOperation.DESCRIBE_CONFIGS, topic))
                : untold(topic, broker.kafka().explain(failure.get()));
    }

    private static String of(String topic, Config config) {
        String millis = value(config, TopicConfig.RETENTION_MS_CONFIG);
        String bytes = value(config, TopicConfig.RETENTION_BYTES_CONFIG);
        String policy = value(config, TopicConfig.CLEANUP_POLICY_CONFIG);
        if (!millis.matches("-?\\d+") || !bytes.matches("-?\\d+")) {
            return untold(topic, "it gives no retention settings");
        }
        List<String> limits = new ArrayList<>();
        // Time and size count only under the policy "delete".
        if (policy.contains(TopicConfig.CLEANUP_POLICY_DELETE)) {
            if (!millis.startsWith("-")) {
                limits.add("records for " + Times.inWords(Duration.ofMillis(Long.parseLong(millis))));
            }
            if (!bytes.startsWith("-")) {
                limits.add(String.format(Locale.ROOT, "%,d bytes in each partition", Long.parseLong(bytes)));
            }
        }
        if (policy.contains(TopicConfig.CLEANUP_POLICY_COMPACT)) {
            limits.add("the newest record of each key, as it is compacted");
        }
        if (limits.isEmpty()) {
            return topic + " keeps its records for ever.";
        }
        String cure = Retention.FOREVER.topicConfig().entrySet().stream()
                .map(Object::toString)
                .sorted()
                .collect(Collectors.joining(","));
        return "otolith: %1$s keeps only %2$s; to keep all, use kafka-configs --alter --topic %1$s --add-config %3$s"
                .formatted(topic, String.join(", and only ", limits), cure);
    }

    private static String untold(String topic, String reason) {
        return "otolith: the broker does not say how long %s keeps its records (%s); look with kafka-configs."
                .formatted(topic, reason);
    }

    private static String value(Config config, String key) {
        return Optional.ofNullable(config.get(key)).map(ConfigEntry::value).orElse("");
    }
}
