package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;

/** One frame of a node, with its receptions and its copies so far. The fields are public for the serializer. */
public final class Message {
    /** More hydrophones than this are not listed. */
    private static final int MAX_RECEPTIONS = 64;

    private static final int MAX_COPIES = 192;

    /** Two decodings of one arrival differ by less; two packets of a user by more. */
    private static final long SAME_ARRIVAL_MICROS = 20_000;

    private static final Comparator<NodeReception> EARLIEST =
            Comparator.comparingLong(NodeReception::micros).thenComparing(NodeReception::hydrophone);

    /** One for each hydrophone, earliest first. It is never empty. */
    public final List<NodeReception> receptions = new ArrayList<>();

    /** The hydrophones' later receptions, if the node sends copies. */
    public final List<NodeReception> copies = new ArrayList<>();

    /** When the first of them came, by the driver's clock. */
    public final long cameMillis;

    /** Whether it has been judged, and its reading has gone out. */
    public boolean released;

    /** Whether it is a part that was judged before. It waits again only in case its message's parts were dropped. */
    public boolean known;

    /** Null until it has given a reading. */
    public @Nullable Accepted accepted;

    /** What a position needs of its reading. */
    public record Accepted(String id, @Nullable Double depthM) {}

    public Message(long cameMillis) {
        this.cameMillis = cameMillis;
    }

    /** It gives the reading its time. An array's receptions may come too late, so a packet's counts before them. */
    NodeReception first() {
        return receptions.stream().filter(NodeReception::alone).findFirst().orElse(receptions.get(0));
    }

    NodeReception best() {
        return all().max(Comparator.comparingDouble(NodeReception::snrDb)).orElseThrow();
    }

    /** With the copies. */
    Stream<NodeReception> all() {
        return Stream.concat(receptions.stream(), copies.stream());
    }

    long distanceMicros(NodeReception other) {
        return all().mapToLong(own -> apartMicros(own, other)).min().orElseThrow();
    }

    /** Whether this very arrival is in it, as when samples are sent again. */
    boolean has(NodeReception other) {
        return at(other.hydrophone()).anyMatch(own -> apartMicros(own, other) < SAME_ARRIVAL_MICROS);
    }

    /** Whether a reception of its payload belongs to it. A hydrophone hears it a second time only as a copy. */
    boolean takes(NodeReception other, Node node) {
        long copiesMicros = 1000 * node.copiesWithin().toMillis();
        if (at(other.hydrophone()).findAny().isPresent()) {
            return at(other.hydrophone()).allMatch(own -> apartMicros(own, other) < copiesMicros + SAME_ARRIVAL_MICROS);
        }
        long limitMicros = copiesMicros + 1000 * node.maxDelay().toMillis();
        return receptions.stream().anyMatch(own -> apartMicros(own, other) <= limitMicros);
    }

    private static long apartMicros(NodeReception one, NodeReception other) {
        return Math.abs(one.micros() - other.micros());
    }

    private Stream<NodeReception> at(String hydrophone) {
        return all().filter(own -> own.hydrophone().equals(hydrophone));
    }

    void add(NodeReception reception) {
        // A hydrophone's earliest reception comes before its copies.
        NodeReception earlier = at(reception.hydrophone()).findFirst().orElse(null);
        if (earlier == null) {
            if (receptions.size() < MAX_RECEPTIONS) {
                receptions.add(reception);
            }
        } else {
            boolean replaces = reception.micros() < earlier.micros();
            if (replaces) {
                receptions.set(receptions.indexOf(earlier), reception);
            }
            if (copies.size() < MAX_COPIES) {
                copies.add(replaces ? earlier : reception);
            }
        }
        receptions.sort(EARLIEST);
    }

    /** Its first arrivals so far. Empty unless it has given a reading, and its samples have times. */
    Optional<HeardMessage> heard(Node node) {
        List<FirstArrival> all =
                all().flatMap(reception -> reception.firstArrival().stream()).toList();
        List<FirstArrival> arrivals =
                node.copiesWithin().isZero() && copies.isEmpty() ? all : CopyMatcher.ofOneCopy(all);
        return accepted == null || arrivals.isEmpty()
                ? Optional.empty()
                : Optional.of(new HeardMessage(
                        accepted.id(),
                        node.name(),
                        node.user(),
                        arrivals.get(0).micros(),
                        accepted.depthM(),
                        arrivals));
    }
}
