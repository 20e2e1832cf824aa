package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Detects records that a consumer of committed records cannot read yet, because an earlier transaction is open. */
public final class HeldRecords {
    /** Several checkpoints at the default interval, so that a running job's own transactions pass unremarked. */
    private static final Duration TOO_LONG = Duration.ofSeconds(10);

    /** Short, since reading stands still meanwhile. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private static final Comparator<TopicPartition> BY_NAME =
            Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition);

    private record Hold(long offset, long sinceNanos) {}

    private Map<TopicPartition, Hold> holds = Map.of();

    /** Returns a sentence if a partition has been held at one offset for too long, over this and earlier looks. */
    public Optional<String> look(BrokerAdmin broker, Collection<TopicPartition> partitions)
            throws InterruptedException {
        // In this order, or a record that came in between would seem held.
        Map<TopicPartition, Long> written = broker.ends(partitions, IsolationLevel.READ_UNCOMMITTED, PATIENCE);
        return update(broker.ends(partitions, IsolationLevel.READ_COMMITTED, PATIENCE), written, System.nanoTime());
    }

    Optional<String> update(Map<TopicPartition, Long> stable, Map<TopicPartition, Long> written, long nowNanos) {
        Map<TopicPartition, Hold> now = new HashMap<>();
        Map<TopicPartition, Long> overdue = new HashMap<>();
        stable.forEach((partition, offset) -> {
            if (offset < written.getOrDefault(partition, 0L)) {
                Hold known = holds.get(partition);
                Hold hold = known != null && known.offset() == offset ? known : new Hold(offset, nowNanos);
                now.put(partition, hold);
                if (nowNanos - hold.sinceNanos() >= TOO_LONG.toNanos()) {
                    overdue.put(partition, offset);
                }
            }
        });
        holds = now;
        return between(overdue, written);
    }

    /** A sentence, if some partition is written beyond where it can be read. */
    public static Optional<String> between(Map<TopicPartition, Long> readable, Map<TopicPartition, Long> written) {
        SortedMap<TopicPartition, Long> counts = new TreeMap<>(BY_NAME);
        readable.forEach((partition, offset) -> counts.put(partition, written.getOrDefault(partition, 0L) - offset));
        counts.values().removeIf(count -> count <= 0);
        if (counts.isEmpty()) {
            return Optional.empty();
        }
        // Transactions' markers and aborted records take offsets too, so the count is a bound.
        long most = counts.values().stream().mapToLong(Long::longValue).sum();
        TopicPartition first = counts.firstKey();
        return Optional.of(("An open transaction holds back %s, from offset %s in partition %s of %s%s; "
                        + "the job ends its own at the next checkpoint, so start it if it is down.")
                .formatted(
                        most == 1 ? "a record" : "up to " + most + " records",
                        readable.get(first),
                        first.partition(),
                        first.topic(),
                        counts.size() == 1 ? "" : " and in " + (counts.size() - 1) + " more"));
    }
}
