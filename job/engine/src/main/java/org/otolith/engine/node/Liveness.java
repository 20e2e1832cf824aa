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
            judge(unjudgedMicros.element(), new Terms(null, OptionalLong.empty(), List.of(), () -> {}));
        }
    }

    /**
     * Notes a message whose reading has its time from another clock. Without it, the node would seem silent at a
     * hydrophone that hears it, and whose clock is ahead of that other one.
     */
    void heardAgain(Message message) {
        long micros = message.first().micros();
        if (silence != null
                && micros > silence.lastHeardMicros
                && message.receptions.stream().anyMatch(reception -> listeners.contains(reception.hydrophone()))) {
            silence = new Silence(micros, micros, 0);
            state = NodeState.HEARD;
        }
    }

    /**
     * The inputs of a round.
     *
     * @param limit the node is silent after more listening than this; null if it is never reported as silent
     * @param futureMicros a reading with a later time is from a wrong clock, and the next with a past time replaces it
     * @param listened the periods for which any of the node's hydrophones has samples, in order
     * @param changed is called after each change of the state
     */
    record Terms(@Nullable Duration limit, OptionalLong futureMicros, List<TimeRange> listened, Runnable changed) {
        boolean isFuture(long micros) {
            return micros > futureMicros.orElse(micros);
        }

        boolean isTooLong(Silence silence) {
            return limit != null && silence.listenedMicros > 1000 * limit.toMillis();
        }
    }

    /** Goes through the readings and the time between them, up to a point. */
    void judge(long toMicros, Terms terms) {
        while (!unjudgedMicros.isEmpty() && unjudgedMicros.element() <= toMicros) {
            long micros = unjudgedMicros.element();
            if (silence != null && !terms.isFuture(micros) && terms.isFuture(silence.lastHeardMicros)) {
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
        long toMicros = terms.isFuture(heardMicros) ? micros : Math.min(micros, terms.futureMicros.orElse(micros));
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
