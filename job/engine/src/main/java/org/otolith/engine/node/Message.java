package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;

/** One transmission of a node, with its receptions so far. The fields are public for the serializer. */
public final class Message {
    /** More hydrophones than this are not listed. */
    private static final int MAX_RECEPTIONS = 64;

    /** Two decodings of one arrival differ by less; two packets of a user by more. */
    private static final long SAME_ARRIVAL_MICROS = 20_000;

    private static final Comparator<NodeReception> EARLIEST =
            Comparator.comparingLong(NodeReception::micros).thenComparing(NodeReception::hydrophone);

    /** One for each hydrophone, earliest first. It is never empty. */
    public final List<NodeReception> receptions = new ArrayList<>();

    /** When the first of them came, by the driver's clock. */
    public final long cameMillis;

    /** Whether it has been judged, and its reading has gone out. */
    public boolean released;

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
        return Collections.max(receptions, Comparator.comparingDouble(NodeReception::snrDb));
    }

    long distanceMicros(NodeReception other) {
        return receptions.stream()
                .mapToLong(own -> Math.abs(own.micros() - other.micros()))
                .min()
                .orElseThrow();
    }

    /** Whether this very arrival is in it, as when samples are sent again. */
    boolean has(NodeReception other) {
        return at(other.hydrophone())
                .filter(own -> Math.abs(own.micros() - other.micros()) < SAME_ARRIVAL_MICROS)
                .isPresent();
    }

    Optional<NodeReception> at(String hydrophone) {
        return receptions.stream()
                .filter(own -> own.hydrophone().equals(hydrophone))
                .findAny();
    }

    void add(NodeReception reception) {
        if (receptions.size() < MAX_RECEPTIONS) {
            receptions.add(reception);
            receptions.sort(EARLIEST);
        }
    }

    /** Its first arrivals so far. Empty unless it has given a reading, and its samples have times. */
    Optional<HeardMessage> heard(Node node) {
        List<FirstArrival> arrivals = receptions.stream()
                .flatMap(reception -> reception.firstArrival().stream())
                .toList();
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
