package org.otolith.engine.node;

import java.nio.charset.StandardCharsets;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.otolith.modem.waveform.Payload;

/**
 * Joins a node's parts into messages. A message that gets no part for some time counts as incomplete. Its parts are
 * kept while there is room, and if a card completes it, the count falls again. Fields are public for the serializer.
 */
public final class Assemblies {
    /** Longer allows longer waits between parts, and counts a loss later. */
    static final long WAIT_MILLIS = 600_000;

    /** About 50 incomplete messages of 120 bytes, in 200 kB if three hydrophones hear each part. */
    static final int MAX_PIECES = 512;

    private static final String DELIVERED = "delivered";
    private static final String DROPPED = "dropped";

    /** The one that got a part last is at the end. */
    public final List<Assembly> open = new ArrayList<>();

    /** The series and the content of each message that was delivered, and the series of each that was dropped. */
    public final ReadingArchive past = new ReadingArchive();

    /** Is told when a message begins or ceases to count as incomplete. */
    interface Tally {
        void incomplete();

        void completed();
    }

    /** Returns the message that this part completes, unless it has been delivered before. */
    Optional<Assembly.Whole> add(Assembly.Series series, Assembly.Piece piece, Message frame, Tally tally) {
        Assembly assembly = open.stream()
                .filter(known -> known.takes(series, piece))
                .findAny()
                .orElseGet(() -> new Assembly(series, stateOf(series, piece)));
        if (frame.known && assembly.state == Assembly.State.DELIVERED) {
            return Optional.empty();
        }
        open.remove(assembly);
        assembly.cameMillis = frame.cameMillis;
        Optional<Assembly.Whole> whole = assembly.add(piece)
                .filter(joined -> !isPast(series, mark(series, joined.data().hex()), piece));
        if (whole.isPresent()) {
            past.add(mark(series, DELIVERED), piece.micros());
            past.add(mark(series, whole.get().data().hex()), piece.micros());
            // Pieces that remain are another message's.
            if (assembly.pieces.isEmpty() && assembly.state == Assembly.State.INCOMPLETE) {
                tally.completed();
            }
        }
        if (!assembly.pieces.isEmpty()) {
            open.add(assembly);
        }
        makeRoom(tally);
        return whole;
    }

    /** Counts the messages whose wait is over. */
    void expire(LongPredicate isOverSince, Tally tally) {
        inState(Assembly.State.WAITING)
                .filter(assembly -> isOverSince.test(assembly.cameMillis))
                .toList()
                .forEach(assembly -> giveUp(assembly, tally));
    }

    /** When the message whose wait ends next got its latest part. */
    OptionalLong waitingSinceMillis() {
        return inState(Assembly.State.WAITING)
                .mapToLong(assembly -> assembly.cameMillis)
                .min();
    }

    /** A sentence with a space before it, or nothing. */
    String describeLatestIncomplete() {
        return inState(Assembly.State.INCOMPLETE)
                .reduce((earlier, later) -> later)
                .map(assembly -> {
                    NodeReception first = assembly.pieces.get(0).receptions().get(0);
                    int needed = assembly.series.needed();
                    return " The latest is number %s, at %s, with %s."
                            .formatted(
                                    assembly.series.number(),
                                    first.time() == null
                                            ? Math.round(first.offsetS()) + " s"
                                            : first.time().truncatedTo(ChronoUnit.SECONDS),
                                    assembly.count() < needed
                                            ? "%s of the %s parts that it needs".formatted(assembly.count(), needed)
                                            : "parts that do not belong together");
                })
                .orElse("");
    }

    private void makeRoom(Tally tally) {
        while (open.stream().mapToInt(assembly -> assembly.pieces.size()).sum() > MAX_PIECES) {
            Assembly oldest = inState(Assembly.State.DELIVERED).findFirst().orElse(open.get(0));
            if (oldest.state == Assembly.State.WAITING) {
                giveUp(oldest, tally);
            }
            if (oldest.state == Assembly.State.INCOMPLETE) {
                past.add(mark(oldest.series, DROPPED), oldest.pieces.get(0).micros());
            }
            open.remove(oldest);
        }
    }

    private static void giveUp(Assembly assembly, Tally tally) {
        assembly.state = Assembly.State.INCOMPLETE;
        tally.incomplete();
    }

    private Stream<Assembly> inState(Assembly.State state) {
        return open.stream().filter(assembly -> assembly.state == state);
    }

    private Assembly.State stateOf(Assembly.Series series, Assembly.Piece piece) {
        if (isPast(series, mark(series, DELIVERED), piece)) {
            return Assembly.State.DELIVERED;
        }
        return isPast(series, mark(series, DROPPED), piece) ? Assembly.State.INCOMPLETE : Assembly.State.WAITING;
    }

    private boolean isPast(Assembly.Series series, Payload mark, Assembly.Piece piece) {
        return past.nearestS(mark, piece.micros()).stream()
                .anyMatch(apartS -> series.firstCounter() != null || apartS <= Assembly.SPAN_S);
    }

    private static Payload mark(Assembly.Series series, String content) {
        String text = series.number() + " " + series.needed() + " " + series.key() + " " + series.firstCounter();
        return Payload.of((text + " " + content).getBytes(StandardCharsets.UTF_8));
    }
}
