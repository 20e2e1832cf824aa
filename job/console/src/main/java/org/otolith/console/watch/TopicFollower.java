package org.otolith.console.watch;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.kafka.HeldRecords;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.RecordCodec;

/** Reads some output topics in a thread, and passes their records on. It reconnects after an outage. */
final class TopicFollower implements AutoCloseable {
    /** At the start, this many of each topic's latest records are read, however old. The nodes' are all read. */
    private static final long BACKLOG_RECORDS = 50_000;

    /** Memory counts on it. The job's records are smaller: a path of 4 kB, or 64 receptions in JSON. */
    private static final int MAX_RECORD_BYTES = 32_768;

    /** A reading has its layout's names too. One for each node still fits a {@link NodeStore}. */
    private static final int MAX_READING_BYTES = 65_000;

    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    /** How the broker is. */
    enum State {
        CONNECTING,
        CONNECTED,
        /** It answers, and an open transaction has long held records back. */
        HELD,
        /** It answers, and nothing has made the topics yet. */
        NO_TOPICS,
        AWAY,
        REFUSED
    }

    /** The state, with a sentence if reading is refused or held. */
    record BrokerStatus(State state, String reason) {}

    /** Takes a topic's records. One that it cannot show, it refuses with an {@link IllegalArgumentException}. */
    interface RecordHandler {
        void take(ConsumerRecord<byte[], byte[]> record) throws MalformedRecordException;
    }

    private final KafkaAccess kafka;
    private final Map<Topic, RecordHandler> handlers;
    private final Duration afterRefusal;
    private final Map<String, Topic> topics = new TreeMap<>();
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private final HeldRecords held = new HeldRecords();
    private final AtomicLong unreadable = new AtomicLong();
    private final Thread thread = new Thread(this::run, "otolith-watch");
    private final Map<TopicPartition, Long> backlogEnds = new HashMap<>();
    private String clusterId = "";
    private boolean mayStart = true;
    private volatile boolean caughtUp;
    private volatile BrokerStatus link = new BrokerStatus(State.CONNECTING, "");

    /** Takes how long to wait after a refusal, before it tries again. */
    TopicFollower(KafkaAccess kafka, Map<Topic, RecordHandler> handlers, Duration afterRefusal) {
        this.kafka = kafka;
        this.handlers = handlers;
        this.afterRefusal = afterRefusal;
        handlers.keySet().forEach(topic -> topics.put(kafka.nameOf(topic), topic));
        thread.setDaemon(true);
    }

    /** Follows the topics that every installation has. */
    static TopicFollower into(HydrophoneStore store, KafkaAccess kafka) {
        return new TopicFollower(
                kafka,
                Map.of(
                        Topic.PACKETS,
                        record -> store.add(RecordCodec.PACKETS.decodeOutput(valueOf(record)), deliveryOf(record)),
                        Topic.STATUS,
                        record -> store.add(RecordCodec.STATUS.decodeOutput(valueOf(record))),
                        Topic.REJECTS,
                        record -> store.add(RecordCodec.REJECTS.decodeOutput(valueOf(record)), deliveryOf(record)),
                        Topic.TRANSMISSIONS,
                        record ->
                                store.add(RecordCodec.TRANSMISSIONS.decodeOutput(valueOf(record)), deliveryOf(record))),
                PROBE_INTERVAL);
    }

    static byte[] valueOf(ConsumerRecord<byte[], byte[]> record) {
        return Objects.requireNonNullElse(record.value(), new byte[0]);
    }

    static Instant deliveryOf(ConsumerRecord<byte[], byte[]> record) {
        return Instant.ofEpochMilli(record.timestamp());
    }

    /** Only the first call does anything. */
    synchronized void start() {
        if (mayStart) {
            mayStart = false;
            thread.start();
        }
    }

    /** Whether it has read what the topics held when it found them. */
    boolean hasCaughtUp() {
        return caughtUp;
    }

    BrokerStatus link() {
        return link;
    }

    /** How many records were not what their topic should hold. */
    long unreadable() {
        return unreadable.get();
    }

    private void run() {
        while (!Thread.currentThread().isInterrupted()) {
            // New clients for each attempt, since old ones refuse a broker that came back as another cluster.
            try (BrokerAdmin broker = new BrokerAdmin(kafka);
                    KafkaConsumer<byte[], byte[]> consumer = kafka.with(
                                    ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest")
                            .reader()) {
                forgetPositionsInAnotherCluster(broker);
                broker.checkReadable(topics.values());
                follow(consumer, broker);
            } catch (InterruptException | InterruptedException e) {
                return;
            } catch (org.apache.kafka.common.errors.RetriableException e) {
                link = new BrokerStatus(State.AWAY, "");
            } catch (BrokerException e) {
                link = new BrokerStatus(e.isAway() ? State.AWAY : State.REFUSED, String.valueOf(e.getMessage()));
            } catch (TopicAuthorizationException e) {
                link = new BrokerStatus(
                        State.REFUSED,
                        String.valueOf(
                                BrokerException.lacking(AclOperation.READ, e).getMessage()));
            } catch (RuntimeException e) {
                link = new BrokerStatus(State.REFUSED, "Reading the topics failed: " + kafka.explain(e));
            }
            LockSupport.parkNanos((link.state() == State.REFUSED ? afterRefusal : PROBE_INTERVAL).toNanos());
        }
    }

    private void forgetPositionsInAnotherCluster(BrokerAdmin broker) throws InterruptedException {
        String id = broker.clusterId();
        if (!id.equals(clusterId)) {
            positions.clear();
            clusterId = id;
        }
    }

    private void follow(KafkaConsumer<byte[], byte[]> consumer, BrokerAdmin broker) throws InterruptedException {
        while (!Thread.currentThread().isInterrupted()) {
            probe(consumer, broker);
            if (consumer.assignment().isEmpty()) {
                LockSupport.parkNanos(PROBE_INTERVAL.toNanos());
                continue;
            }
            long until = System.nanoTime() + PROBE_INTERVAL.toNanos();
            while (System.nanoTime() - until < 0) {
                consumer.poll(POLL).forEach(this::take);
            }
        }
    }

    /** A consumer waits for an absent broker in silence, so it is asked a question. That finds new partitions too. */
    private void probe(KafkaConsumer<byte[], byte[]> consumer, BrokerAdmin broker) throws InterruptedException {
        List<TopicPartition> partitions = new ArrayList<>();
        for (String topic : topics.keySet()) {
            consumer.partitionsFor(topic, PATIENCE)
                    .forEach(info -> partitions.add(new TopicPartition(topic, info.partition())));
        }
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
        if (!consumer.assignment().equals(ends.keySet())) {
            consumer.assign(ends.keySet());
            place(consumer.beginningOffsets(ends.keySet(), PATIENCE), ends);
            ends.keySet().forEach(partition -> consumer.seek(partition, positions.getOrDefault(partition, 0L)));
            backlogEnds.putAll(ends);
        }
        backlogEnds
                .entrySet()
                .removeIf(end ->
                        !ends.containsKey(end.getKey()) || consumer.position(end.getKey(), PATIENCE) >= end.getValue());
        caughtUp = backlogEnds.isEmpty();
        link = ends.isEmpty()
                ? new BrokerStatus(State.NO_TOPICS, "")
                : held.look(broker, partitions)
                        .map(sentence -> new BrokerStatus(State.HELD, sentence))
                        .orElse(new BrokerStatus(State.CONNECTED, ""));
    }

    /** Gives a position to each partition that has none, or one beyond its end. */
    private void place(Map<TopicPartition, Long> beginnings, Map<TopicPartition, Long> ends) {
        Set<String> followed =
                positions.keySet().stream().map(TopicPartition::topic).collect(Collectors.toSet());
        Map<String, Long> totals = new HashMap<>();
        ends.forEach((partition, end) ->
                totals.merge(partition.topic(), end - beginnings.getOrDefault(partition, 0L), Long::sum));
        ends.forEach((partition, end) -> {
            long beginning = beginnings.getOrDefault(partition, 0L);
            Long position = positions.get(partition);
            if (position == null && followed.contains(partition.topic())) {
                // It was added since, so all that it holds is news.
                positions.put(partition, beginning);
            } else if (topics.get(partition.topic()) == Topic.NODES) {
                // A silent node's only status may be the oldest record.
                positions.put(partition, position == null || position > end ? beginning : position);
            } else if (position == null || position > end) {
                // Each partition gives the same share of what it holds, which is about the same length of time.
                double share =
                        Math.min(1, (double) BACKLOG_RECORDS / Math.max(1, totals.getOrDefault(partition.topic(), 0L)));
                positions.put(partition, end - (long) Math.ceil(share * (end - beginning)));
            }
        });
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
        positions.put(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
        Topic topic = Objects.requireNonNull(topics.get(record.topic()));
        if (valueOf(record).length > (topic == Topic.READINGS ? MAX_READING_BYTES : MAX_RECORD_BYTES)) {
            unreadable.incrementAndGet();
            return;
        }
        try {
            Objects.requireNonNull(handlers.get(topic)).take(record);
        } catch (MalformedRecordException | IllegalArgumentException e) {
            unreadable.incrementAndGet();
        }
    }

    @Override
    public synchronized void close() {
        mayStart = false;
        thread.interrupt();
    }
}
