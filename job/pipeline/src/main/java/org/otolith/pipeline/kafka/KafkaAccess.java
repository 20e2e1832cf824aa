package org.otolith.pipeline.kafka;

import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.CommonClientConfigs;
import org.otolith.modem.check.Require;

/**
 * How to reach one installation's topics.
 *
 * @param bootstrapServers host:port, or several with commas
 * @param clientProperties passed to every client; they may hold secrets
 * @param topicPrefix what the topics' names start with
 */
public record KafkaAccess(String bootstrapServers, Map<String, String> clientProperties, String topicPrefix) {
    public static final String DEFAULT_PREFIX = "otolith";

    public KafkaAccess {
        clientProperties = Map.copyOf(clientProperties);
        Require.that(
                topicPrefix.matches("[A-Za-z0-9._-]{1,200}"),
                "topic-prefix may hold only letters, digits, dots, dashes and underscores, up to 200 of them.");
    }

    public String nameOf(Topic topic) {
        return topicPrefix + "." + topic.name().toLowerCase(Locale.ROOT);
    }

    /** A new set of properties for a client. */
    public Properties properties() {
        Properties properties = new Properties();
        properties.putAll(clientProperties);
        properties.setProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
        return properties;
    }

    @Override
    public String toString() {
        return topicPrefix + ".* at " + bootstrapServers;
    }
}
