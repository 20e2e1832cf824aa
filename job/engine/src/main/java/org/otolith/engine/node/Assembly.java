package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.part.Part;
import org.otolith.engine.part.PartBlock;
import org.otolith.modem.waveform.Payload;

/** The parts that have come with one message's number, and wait for more. The fields are public for the serializer. */
public final class Assembly {
    /** A node must send all parts of a message within this time, and must not use its number again within it. */
    static final long SPAN_S = 3600;

    /** More than one message has, since a node that restarts may use a number again. */
    private static final int MAX_PIECES = 3 * Part.MAX_PARTS / 2;

    public final Series series;

    /** In the order of their times. It is empty only when the assembly is done. */
    public final List<Piece> pieces = new ArrayList<>();

    /** When the latest came, by the driver's clock. */
    public long cameMillis;

    public State state;

    /** What has become of an assembly's message. */
    public enum State {
        WAITING,
        /** It is counted as incomplete. A card may still complete it. */
        INCOMPLETE,
        /** It has given its reading, and these parts were not needed. */
        DELIVERED
    }

    /**
     * What all parts of one message have in common.
     *
     * @param key the fingerprint of the key that sealed them; 0 if none did
     * @param firstCounter that of part 0. No other message has it, so sealed parts need no times to stay apart
     */
    public record Series(
            int number, int needed, long key, @Nullable Integer firstCounter) {}

    /** A part, with the first reception of its frame at each hydrophone. */
    public record Piece(Part part, List<NodeReception> receptions) {
        public Piece {
            receptions = List.copyOf(receptions);
        }

        long micros() {
            return receptions.get(0).micros();
        }
    }

    /** A message, and the pieces that gave it. */
    record Whole(Series series, Payload data, List<Piece> pieces) {}

    public Assembly(Series series, State state) {
        this.series = series;
        this.state = state;
    }

    boolean takes(Series other, Piece piece) {
        return series.equals(other)
                && (series.firstCounter != null
                        || pieces.stream()
                                .anyMatch(own -> Math.abs(own.micros() - piece.micros()) <= 1_000_000 * SPAN_S));
    }

    /** Adds a piece. If that completes a message, it is returned, and its pieces leave the assembly. */
    Optional<Whole> add(Piece piece) {
        if (pieces.stream().anyMatch(own -> own.part.equals(piece.part) && !isFromAnotherSending(own, piece))) {
            return Optional.empty();
        }
        if (pieces.size() == MAX_PIECES) {
            pieces.remove(0);
        }
        pieces.add(piece);
        pieces.sort(Comparator.comparingLong(Piece::micros));
        // If two messages have this number, the piece's own are all before it, all after it, or the nearest.
        long micros = piece.micros();
        return Stream.<ToLongFunction<Piece>>of(
                        own -> Math.abs(own.micros() - micros),
                        own -> own.micros() <= micros ? micros - own.micros() : Long.MAX_VALUE,
                        own -> own.micros() >= micros ? own.micros() - micros : Long.MAX_VALUE)
                .map(this::nearest)
                .filter(parts -> parts.size() == series.needed)
                .distinct()
                .flatMap(parts -> PartBlock.join(parts).stream())
                .findFirst()
                .map(block -> take(block, micros));
    }

    /** How many different parts it has. */
    long count() {
        return pieces.stream().mapToInt(piece -> piece.part.index()).distinct().count();
    }

    private Set<Part> nearest(ToLongFunction<Piece> distance) {
        Map<Integer, Part> byIndex = new HashMap<>();
        for (Piece piece :
                pieces.stream().sorted(Comparator.comparingLong(distance)).toList()) {
            if (byIndex.size() < series.needed) {
                byIndex.putIfAbsent(piece.part.index(), piece.part);
            }
        }
        return Set.copyOf(byIndex.values());
    }

    /** Two messages of a node that has restarted may have a part in common. Its time must be the right one's. */
    private boolean isFromAnotherSending(Piece one, Piece other) {
        return series.firstCounter == null && Math.abs(one.micros() - other.micros()) > 1000 * Assemblies.WAIT_MILLIS;
    }

    private Whole take(PartBlock block, long micros) {
        Map<Integer, Piece> own = new TreeMap<>();
        pieces.stream()
                .filter(piece -> block.has(piece.part))
                .sorted(Comparator.comparingLong(piece -> Math.abs(piece.micros() - micros)))
                .forEach(piece -> own.putIfAbsent(piece.part.index(), piece));
        pieces.removeAll(own.values());
        return new Whole(series, Payload.of(block.message()), List.copyOf(own.values()));
    }
}
