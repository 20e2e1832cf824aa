package org.otolith.console.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.RecordCodec;

/**
 * Serves the console's views of nodes. Their topics may be missing or forbidden, so it has its own {@link
 * TopicFollower}. That starts only when a page first asks for nodes, so that the broker logs no needless denial.
 */
final class NodeWatch implements AutoCloseable {
    /** Here a refusal may be meant to last. */
    private static final Duration AFTER_REFUSAL = Duration.ofSeconds(5);

    /** How the two topics are, the console's time in seconds since 1970, and what the page asked for. */
    record View(TopicFollower.BrokerStatus link, boolean caughtUp, long unreadable, double nowS, Object shown) {}

    private record Chosen(@Nullable NodeRow row, List<String> fields, List<NodeReadings.Line> readings) {}

    private final NodeStore store = new NodeStore();
    private final TopicFollower follower;

    NodeWatch(KafkaAccess kafka) {
        follower = new TopicFollower(
                kafka,
                Map.of(
                        Topic.NODES,
                        this::takeStatus,
                        Topic.READINGS,
                        record -> store.addReading(TopicFollower.valueOf(record), TopicFollower.deliveryOf(record))),
                AFTER_REFUSAL);
    }

    private void takeStatus(ConsumerRecord<byte[], byte[]> record) throws MalformedRecordException {
        if (record.value() == null && record.key() != null) {
            store.forget(new String(record.key(), UTF_8));
        } else {
            store.add(RecordCodec.NODES.decodeOutput(TopicFollower.valueOf(record)), record.partition());
        }
    }

    View all(Instant now) {
        boolean caughtUp = follower.hasCaughtUp();
        return view(caughtUp, store.rows(), now);
    }

    View one(int user, Instant now) {
        boolean caughtUp = follower.hasCaughtUp();
        NodeReadings kept = store.readings(user);
        return view(caughtUp, new Chosen(store.row(user).orElse(null), kept.fields(), kept.readings()), now);
    }

    private View view(boolean caughtUp, Object shown, Instant now) {
        follower.start();
        return new View(follower.link(), caughtUp, follower.unreadable(), now.toEpochMilli() / 1e3, shown);
    }

    @Override
    public void close() {
        follower.close();
    }
}
