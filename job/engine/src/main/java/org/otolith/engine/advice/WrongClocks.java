package org.otolith.engine.advice;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.clock.Offsets;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Ids;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.schemas.Packet;

/**
 * Notices two hydrophones that hear the same messages at a steady offset, which is more than {@code max-delay}. It must
 * get the packets of all hydrophones. A payload that one hydrophone has heard twice says nothing, and is left out.
 *
 * <p>It remembers the latest messages, and a sample of all older ones. So it also finds the offset of a recorder that
 * is read long after another.
 */
public final class WrongClocks implements Advisor {
    /** Of the latest messages, and of the older ones. Each takes about 200 bytes. */
    static final int MAX_MESSAGES = 8192;

    private static final int MAX_HYDROPHONES_OF_A_MESSAGE = 64;
    private static final int MAX_PAIRS = 4096;
    private static final int MAX_SENTENCES = 8;

    /** The strongest path may be an echo, which an array allows for beyond its {@code max-delay}. */
    private static final long ECHO_MICROS = 20_000;

    private static final String ADVICE = "Until that is mended, one message can count as several, or get a wrong time. "
            + "Run 'otolith sync', and give its table to --clocks. If sound does take that long, raise max-delay.";

    private final NodeSet nodes;
    private final ArraySet arrays;
    private final Map<Long, Heard> latest = new LinkedHashMap<>(16, 0.75f, true);

    /** The lowest hashes are kept, which makes an even sample. */
    private final TreeMap<Long, Heard> older = new TreeMap<>();

    private final Map<Pair, Evidence> pairs = new LinkedHashMap<>(16, 0.75f, true);
    private long packets;

    /** A message, with its time at the first of its hydrophones. */
    private static final class Heard {
        final List<String> hydrophones = new ArrayList<>(2);
        final long micros;
        boolean repeats;

        Heard(long micros) {
            this.micros = micros;
        }
    }

    /** In the order of the names. */
    private record Pair(String one, String other) {}

    /** By how much the time of a message at a pair's first hydrophone is ahead. */
    private record Offset(Heard message, long aheadMicros) {
        boolean isSteadyWith(Offset other) {
            return (aheadMicros > 0) == (other.aheadMicros > 0)
                    && Offsets.areSteady(aheadMicros, other.aheadMicros, message.micros - other.message.micros);
        }
    }

    private static final class Evidence {
        /** The pair's latest offsets beyond the limit, since the last that was within it. */
        final List<Offset> streak = new ArrayList<>();

        /** The latest offset that was steady. */
        @Nullable
        Offset steady;
    }

    public WrongClocks(NodeSet nodes, ArraySet arrays) {
        this.nodes = nodes;
        this.arrays = arrays;
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.Delivered delivered)) {
            return Optional.empty();
        }
        Packet packet = delivered.packet();
        Instant time = packet.getTime();
        if (time == null) {
            return Optional.empty();
        }
        long micros = Micros.of(time);
        Heard message = recall(Ids.contentHash(packet.getUser(), Packets.payload(packet)), micros);
        message.repeats |= message.hydrophones.contains(hydrophone);
        if (message.repeats || message.hydrophones.size() == MAX_HYDROPHONES_OF_A_MESSAGE) {
            return Optional.empty();
        }
        message.hydrophones.add(hydrophone);
        String first = message.hydrophones.get(0);
        if (first.equals(hydrophone)) {
            return Optional.empty();
        }
        return hydrophone.compareTo(first) < 0
                ? compare(new Pair(hydrophone, first), new Offset(message, micros - message.micros), packet.getUser())
                : compare(new Pair(first, hydrophone), new Offset(message, message.micros - micros), packet.getUser());
    }

    private Heard recall(long content, long micros) {
        Heard message = latest.computeIfAbsent(
                content, any -> older.containsKey(content) ? older.remove(content) : new Heard(micros));
        if (latest.size() > MAX_MESSAGES) {
            long eldest = latest.keySet().iterator().next();
            older.put(eldest, latest.remove(eldest));
        }
        if (older.size() > MAX_MESSAGES) {
            older.pollLastEntry();
        }
        return message;
    }

    private Optional<String> compare(Pair pair, Offset offset, int user) {
        if (Math.abs(offset.aheadMicros()) <= 1000 * maxDelay(pair, user).toMillis() + ECHO_MICROS) {
            Optional.ofNullable(pairs.get(pair)).ifPresent(evidence -> evidence.streak.clear());
            return Optional.empty();
        }
        Evidence evidence = pairs.computeIfAbsent(pair, any -> new Evidence());
        if (pairs.size() > MAX_PAIRS) {
            pairs.remove(pairs.keySet().iterator().next());
        }
        evidence.streak.removeIf(earlier -> earlier.message().repeats || !earlier.isSteadyWith(offset));
        evidence.streak.add(offset);
        if (evidence.streak.size() < Offsets.STEADY_MESSAGES) {
            return Optional.empty();
        }
        evidence.streak.remove(0);
        packets++;
        boolean news = evidence.steady == null || !evidence.steady.isSteadyWith(offset);
        evidence.steady = offset;
        return news ? Optional.of(sentence(pair, offset) + " " + ADVICE) : Optional.empty();
    }

    private Duration maxDelay(Pair pair, int user) {
        Duration ofNode = nodes.of(user).map(Node::maxDelay).orElse(Node.DEFAULT_MAX_DELAY);
        Optional<Duration> ofArray = arrays.all().stream()
                .filter(array -> array.hydrophones().containsAll(List.of(pair.one(), pair.other())))
                .map(HydrophoneArray::maxDelay)
                .findAny();
        return ofArray.filter(delay -> nodes.of(user).isEmpty() || delay.compareTo(ofNode) < 0)
                .orElse(ofNode);
    }

    private static String sentence(Pair pair, Offset offset) {
        return "The clock of %s is %s that of %s, by the messages that both hear."
                .formatted(pair.one(), Offsets.inWords(offset.aheadMicros() / 1e6), pair.other());
    }

    @Override
    public List<String> summary() {
        List<String> sentences = pairs.entrySet().stream()
                .flatMap(entry ->
                        Stream.ofNullable(entry.getValue().steady).map(steady -> Map.entry(entry.getKey(), steady)))
                .sorted(Comparator.comparingLong(
                        entry -> -Math.abs(entry.getValue().aheadMicros())))
                .map(entry -> sentence(entry.getKey(), entry.getValue()))
                .toList();
        List<String> summary = new ArrayList<>(sentences.subList(0, Math.min(MAX_SENTENCES, sentences.size())));
        if (sentences.size() > MAX_SENTENCES) {
            summary.add("%s more pairs of clocks disagree.".formatted(sentences.size() - MAX_SENTENCES));
        }
        if (!summary.isEmpty()) {
            summary.add(ADVICE);
        }
        return summary;
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("wrongClockPackets", () -> packets);
    }
}
