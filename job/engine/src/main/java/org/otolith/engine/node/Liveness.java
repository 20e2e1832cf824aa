package org.otolith.engine.node;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.array.TimeRange;
import org.otolith.schemas.NodeState;

/**
 * Decides whether a node is silent. A node is silent if the hydrophones that have received it before have recorded for
 * too long since its last message.
 *
 * <p>The job reads hydrophones at different speeds, so one may be hours ahead of another that still has unread messages
 * of the node. The decision is therefore made in <i>rounds</i>. A round notes the latest time of any samples, and waits
 * until the job has caught up with its input. Then it goes through the messages up to that time, in order.
 */
public final class Liveness {

    private static final int MAX_LISTENERS = 64;

    public NodeState state = NodeState.NEVER;

    /** The hydrophones that have heard the node, the latest last. */
    public final List<String> listeners = new ArrayList<>();

    /** The times of the readings that no round has dealt with. */
    public final PriorityQueue<Long> unjudgedMicros = new PriorityQueue<>();

    /** Null until a reading with a time has been judged. */
    public @Nullable Silence silence;

    /** The round that is under way. */
    public @Nullable Round round;

    /**
     * The period since the node's last reading.
     *
     * @param judgedMicros the time up to which rounds have examined it
     * @param listenedMicros for how much of the examined period any of the node's hydrophones has samples
     */
    public record Silence(long lastHeardMicros, long judgedMicros, long listenedMicros) {}

    /**
     * A round that began at {@code beganMillis} by the job's clock, and waits for the job to catch up. At its start,
     * the latest samples had the time {@code reachedMicros}, which is empty if none had a time.
     */
    public record Round(long beganMillis, OptionalLong reachedMicros) {}

    /** Notes a reading. One with no time shows the node alive at once. */
    void heard(Message message) {
        for (NodeReception reception : message.receptions) {
            listeners.remove(reception.hydrophone());
            listeners.add(reception.hydrophone());
        }
        listeners.subList(0, Math.max(0, listeners.size() - MAX_LISTENERS)).clear();
        if (message.first().time() == null) {
            state = NodeState.HEARD;
            silence = null;
            return;
        }
        unjudgedMicros.add(message.first().micros());
        if (unjudgedMicros.size() > ReadingArchive.CAPACITY) {
            // A silence so far back in a backlog is not reported.
            judge(unjudgedMicros.element(), new Terms(null, Long.MAX_VALUE, List.of(), () -> {}));
        }
    }

    /**
     * What a round goes by.
     *
     * @param limit after more listening than this the node is silent; null if it is not expected to send
     * @param futureMicros a later time is in the future, and counts only until a reading with a past time comes
     * @param listened when any listener did, in order
     * @param changed is told of each new state
     */
    record Terms(@Nullable Duration limit, long futureMicros, List<TimeRange> listened, Runnable changed) {
        boolean isTooLong(Silence silence) {
            return limit != null && silence.listenedMicros > 1000 * limit.toMillis();
        }
    }

    /** Goes through the readings and the time between them, up to a point. */
    void judge(long toMicros, Terms terms) {
        while (!unjudgedMicros.isEmpty() && unjudgedMicros.element() <= toMicros) {
            long micros = unjudgedMicros.element();
            if (silence != null && micros <= terms.futureMicros && silence.lastHeardMicros > terms.futureMicros) {
                silence = null;
            }
            passTo(micros, terms);
            unjudgedMicros.remove();
            if (silence == null || micros > silence.lastHeardMicros) {
                long judgedMicros = silence == null ? micros : Math.max(silence.judgedMicros, micros);
                silence = new Silence(micros, judgedMicros, overlapMicros(terms.listened, micros, judgedMicros));
                if (state == NodeState.NEVER || (state == NodeState.SILENT && !terms.isTooLong(silence))) {
                    state = NodeState.HEARD;
                    terms.changed.run();
                }
            }
        }
        passTo(toMicros, terms);
    }

    private void passTo(long micros, Terms terms) {
        if (silence == null) {
            return;
        }
        long heardMicros = silence.lastHeardMicros;
        long toMicros = heardMicros > terms.futureMicros ? micros : Math.min(micros, terms.futureMicros);
        // The sum keeps what the listeners have forgotten, and counting anew finds what has come out of order.
        long listenedMicros = Math.max(
                silence.listenedMicros + overlapMicros(terms.listened, silence.judgedMicros, toMicros),
                overlapMicros(terms.listened, heardMicros, toMicros));
        silence = new Silence(heardMicros, Math.max(silence.judgedMicros, toMicros), listenedMicros);
        if (state == NodeState.HEARD && terms.isTooLong(silence)) {
            state = NodeState.SILENT;
            terms.changed.run();
        }
    }

    private static long overlapMicros(List<TimeRange> ranges, long fromMicros, long toMicros) {
        return ranges.stream()
                .filter(range -> fromMicros < toMicros && range.overlaps(fromMicros, toMicros))
                .mapToLong(range -> Math.min(range.toMicros(), toMicros) - Math.max(range.fromMicros(), fromMicros))
                .sum();
    }
}
