package org.otolith.console.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.MapView;
import org.otolith.console.page.Tracks;
import org.otolith.engine.site.Site;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.Position;
import org.otolith.schemas.RecordCodec;

/**
 * Serves the console's views of nodes. Their topics may be missing or forbidden, so it has its own {@link
 * TopicFollower} for them, and one each for the links and the positions, which are turned on separately. Each starts
 * only when a page first needs it, so that the broker logs no needless denial.
 */
final class NodeWatch implements AutoCloseable {
    /** Here a refusal may be meant to last. */
    private static final Duration AFTER_REFUSAL = Duration.ofSeconds(5);

    /** The page gets all of them each second, at about 50 bytes each. */
    private static final int MAX_POSITIONS = 20_000;

    private static final int MAX_POSITIONS_EACH = 2_000;

    /** How a follower's topics are, the console's time in seconds since 1970, and what the page asked for. */
    record View(TopicFollower.BrokerStatus link, boolean caughtUp, long unreadable, double nowS, Object shown) {}

    private record Chosen(@Nullable NodeRow row, List<String> fields, List<NodeReadings.Line> readings, View links) {}

    private final NodeStore store = new NodeStore();
    private final LinkStore links = new LinkStore();
    private final Tracks tracks = new Tracks(Tracks.Overflow.DROP_OLDEST, MAX_POSITIONS, MAX_POSITIONS_EACH);
    private final Optional<Site> site;
    private final TopicFollower follower;
    private final TopicFollower linkFollower;
    private final TopicFollower positionFollower;

    NodeWatch(KafkaAccess kafka, Optional<Site> site) {
        this.site = site;
        follower = new TopicFollower(
                kafka,
                Map.of(
                        Topic.NODES,
                        this::takeStatus,
                        Topic.READINGS,
                        record -> store.addReading(TopicFollower.valueOf(record), TopicFollower.deliveryOf(record))),
                AFTER_REFUSAL);
        linkFollower = new TopicFollower(
                kafka,
                Map.of(
                        Topic.LINKS,
                        record -> links.add(
                                RecordCodec.LINKS.decodeOutput(TopicFollower.valueOf(record)),
                                TopicFollower.deliveryOf(record))),
                AFTER_REFUSAL);
        positionFollower = new TopicFollower(kafka, Map.of(Topic.POSITIONS, this::takePosition), AFTER_REFUSAL);
    }

    private void takePosition(ConsumerRecord<byte[], byte[]> record) throws MalformedRecordException {
        Position position = RecordCodec.POSITIONS.decodeOutput(TopicFollower.valueOf(record));
        NodeStore.checkLength(position.getNode());
        tracks.add(position);
    }

    private void takeStatus(ConsumerRecord<byte[], byte[]> record) throws MalformedRecordException {
        if (record.value() == null && record.key() != null) {
            store.forget(new String(record.key(), UTF_8));
        } else {
            store.add(RecordCodec.NODES.decodeOutput(TopicFollower.valueOf(record)), record.partition());
        }
    }

    View all(Instant now) {
        return view(follower, store::rows, now);
    }

    View one(int user, Instant now) {
        View ofLinks = view(linkFollower, () -> links.of(user), now);
        return view(follower, () -> chosen(user, ofLinks), now);
    }

    View map(Instant now) {
        return view(positionFollower, () -> MapView.of(site, tracks.all()), now);
    }

    private Chosen chosen(int user, View ofLinks) {
        NodeReadings kept = store.readings(user);
        return new Chosen(store.row(user).orElse(null), kept.fields(), kept.readings(), ofLinks);
    }

    private static View view(TopicFollower source, Supplier<Object> shown, Instant now) {
        source.start();
        // Asked before the store is read, so that a view that says it has caught up holds the whole backlog.
        boolean caughtUp = source.hasCaughtUp();
        return new View(source.link(), caughtUp, source.unreadable(), now.toEpochMilli() / 1e3, shown.get());
    }

    @Override
    public void close() {
        follower.close();
        linkFollower.close();
        positionFollower.close();
    }
}
