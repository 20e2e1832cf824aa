package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.config.TopicConfig;
import org.otolith.modem.check.Require;

/** How long a new topic of packets, transmissions or readings keeps its records. An empty time means for ever. */
public record Retention(Optional<Duration> time) {
    /** Kafka's value for no limit. */
    private static final long UNLIMITED = -1;

    /** A number without its unit is in seconds, and would lose the results almost at once. */
    private static final Duration SHORTEST = Duration.ofMinutes(1);

    public static final Retention FOREVER = new Retention(Optional.empty());

    public Retention {
        Require.that(
                time.orElse(SHORTEST).compareTo(SHORTEST) >= 0,
                "output-retention is under a minute; give a time with its unit, such as 30d, or forever.");
    }

    /** All three are set, since a broker's defaults may limit the size or compact. */
    Map<String, String> topicConfig() {
        return Map.of(
                TopicConfig.RETENTION_MS_CONFIG,
                        String.valueOf(time.map(Duration::toMillis).orElse(UNLIMITED)),
                TopicConfig.RETENTION_BYTES_CONFIG, String.valueOf(UNLIMITED),
                TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_DELETE);
    }
}
