package org.otolith.pipeline.kafka;

import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.text.Causes;

/** The brokers' addresses, the topics' prefix, and the properties for every Kafka client, which may hold secrets. */
public record KafkaAccess(String bootstrapServers, Map<String, String> clientProperties, String topicPrefix)
        implements Serializable {
    public static final String DEFAULT_PREFIX = "otolith";

    private static final String PATIENCE_KEY = CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG;
    private static final int OWN_BROKER_MILLIS = 120_000;

    private static final Pattern SECRET_KEY = Pattern.compile("password|secret|jaas|\\.key$");

    /** The words of a JAAS line that are no secret. */
    private static final Pattern PLAIN_WORD = Pattern.compile("required|username|password|[\\w.]+LoginModule");

    public KafkaAccess {
        clientProperties = Map.copyOf(clientProperties);
        Require.that(
                topicPrefix.matches("[A-Za-z0-9._-]{1,200}"),
                "topic-prefix may hold only letters, digits, dots, dashes and underscores, up to 200 of them.");
    }

    /** The address of the broker that Otolith itself starts. */
    public static String loopback(int port) {
        return "127.0.0.1:" + port;
    }

    /** For a broker that this command has started. It is surely there, so silence means only a busy machine. */
    public KafkaAccess patient() {
        return clientProperties.containsKey(PATIENCE_KEY)
                ? this
                : with(PATIENCE_KEY, String.valueOf(OWN_BROKER_MILLIS));
    }

    /** How long an admin request may take, if the client properties say so. */
    Optional<Duration> patience() {
        return Optional.ofNullable(clientProperties.get(PATIENCE_KEY)).map(millis -> {
            Require.that(
                    millis.strip().matches("\\d{1,9}"),
                    PATIENCE_KEY + " is not a number of up to 9 digits; correct it in --kafka-config.");
            return Duration.ofMillis(Long.parseLong(millis.strip()));
        });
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

    /** A consumer of committed records. */
    public KafkaConsumer<byte[], byte[]> reader() {
        Properties properties = properties();
        properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");

        // A request for the end offsets queues behind a fetch that waits for records.
        properties.putIfAbsent(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
        // It lists a topic's partitions from memory, which by default is up to five minutes old.
        properties.put(ConsumerConfig.METADATA_MAX_AGE_CONFIG, 2000);
        return reader(properties);
    }

    /** A consumer with these properties that leaves no trace on the broker: no group, no offsets and no new topic. */
    public static KafkaConsumer<byte[], byte[]> reader(Properties properties) {
        properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
        properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        properties.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** A client's complaint, without what it may quote of the secrets. */
    public String explain(Throwable failure) {
        String message = Causes.rootMessage(failure);
        for (Map.Entry<String, String> property : clientProperties.entrySet()) {
            if (SECRET_KEY.matcher(property.getKey()).find()) {
                for (String word : property.getValue().split("[\\s\"'=;]+", -1)) {
                    message = word.isEmpty() || PLAIN_WORD.matcher(word).matches() ? message : hide(word, message);
                }
            }
        }
        return message;
    }

    /** A parser may have divided the word at any punctuation. */
    private static String hide(String word, String message) {
        String hidden = message;
        for (String part : word.split("[^\\p{L}\\p{N}]+", -1)) {
            hidden = part.isEmpty()
                    ? hidden
                    : hidden.replaceAll("(?<![\\p{L}\\p{N}])" + part + "(?![\\p{L}\\p{N}])", "[hidden]");
        }
        return hidden;
    }

    public KafkaAccess with(String key, String value) {
        Map<String, String> more = new HashMap<>(clientProperties);
        more.put(key, value);
        return new KafkaAccess(bootstrapServers, more, topicPrefix);
    }

    @Override
    public String toString() {
        return topicPrefix + ".* at " + bootstrapServers;
    }
}
