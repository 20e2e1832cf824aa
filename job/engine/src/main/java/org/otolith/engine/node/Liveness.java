package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.otolith.modem.array.TimeRange;
import org.otolith.schemas.NodeState;

/**
 * Whether a node is silent: whether the hydrophones that hear it have listened for long enough since its last message.
 *
 * <p>Hydrophones are read at unequal speeds, so one may be hours ahead of the one that holds the node's messages. A
 * <i>round</i> therefore notes how far the samples have come, waits until the job has caught up, and only then goes
 * through the messages up to there in the order of their times. The fields are open so that they can be stored.
 */
public final class Liveness {
    public static final long NO_TIME = Long.MIN_VALUE;

    private static final int MAX_LISTENERS = 64;

    public NodeState state = NodeState.NEVER;

    /** The hydrophones that have heard the node, the latest last. */
    public final List<String> listeners = new ArrayList<>();

    /** The times of the readings that no round has dealt with. */
    public final PriorityQueue<Long> unjudgedMicros = new PriorityQueue<>();

    public long lastHeardMicros = NO_TIME;
    public long judgedMicros = NO_TIME;

    /** For how long anyone listened between those two. */
    public long unheardMicros;

    /** When the present round began by the driver's clock, or 0, and how far the samples had come then. */
    public long roundMillis;

    public long roundMicros = NO_TIME;

    /** Notes a reading. One with no time shows the node alive at once. */
    void heard(Message message) {
        for (NodeReception reception : message.receptions) {
            listeners.remove(reception.hydrophone());
            listeners.add(reception.hydrophone());
        }
        listeners.subList(0, Math.max(0, listeners.size() - MAX_LISTENERS)).clear();
        if (message.first().time() == null) {
            state = NodeState.HEARD;
            lastHeardMicros = NO_TIME;
            judgedMicros = NO_TIME;
            unheardMicros = 0;
            return;
        }
        unjudgedMicros.add(message.first().micros());
        if (unjudgedMicros.size() > ReadingArchive.CAPACITY) {
            // A silence so far back in a backlog goes untold.
            judge(unjudgedMicros.element(), new Terms(Long.MAX_VALUE, Long.MAX_VALUE, List.of(), () -> {}));
        }
    }

    /**
     * What a round goes by.
     *
     * @param limitMicros more listening than this makes a silence
     * @param futureMicros later times count only while the node has none before this
     * @param listened when any listener did, in order
     * @param changed is told of each new state
     */
    record Terms(long limitMicros, long futureMicros, List<TimeRange> listened, Runnable changed) {}

    /** Goes through the time up to a point. */
    void judge(long toMicros, Terms terms) {
        while (!unjudgedMicros.isEmpty() && unjudgedMicros.element() <= toMicros) {
            long micros = unjudgedMicros.element();
            if (micros <= terms.futureMicros() && lastHeardMicros > terms.futureMicros()) {
                lastHeardMicros = NO_TIME;
                judgedMicros = NO_TIME;
                unheardMicros = 0;
            }
            passTo(micros, terms);
            unjudgedMicros.remove();
            if (micros > lastHeardMicros) {
                lastHeardMicros = micros;
                judgedMicros = Math.max(judgedMicros, micros);
                unheardMicros = overlapMicros(terms.listened(), micros, judgedMicros);
                if (state == NodeState.NEVER || (state == NodeState.SILENT && unheardMicros <= terms.limitMicros())) {
                    state = NodeState.HEARD;
                    terms.changed().run();
                }
            }
        }
        passTo(toMicros, terms);
    }

    private void passTo(long micros, Terms terms) {
        if (lastHeardMicros == NO_TIME) {
            return;
        }
        long toMicros = lastHeardMicros > terms.futureMicros() ? micros : Math.min(micros, terms.futureMicros());
        // The sum keeps what the listeners have forgotten, and counting anew finds what has come out of order.
        unheardMicros = Math.max(
                unheardMicros + overlapMicros(terms.listened(), judgedMicros, toMicros),
                overlapMicros(terms.listened(), lastHeardMicros, toMicros));
        judgedMicros = Math.max(judgedMicros, toMicros);
        if (state == NodeState.HEARD && unheardMicros > terms.limitMicros()) {
            state = NodeState.SILENT;
            terms.changed().run();
        }
    }

    private static long overlapMicros(List<TimeRange> ranges, long fromMicros, long toMicros) {
        return ranges.stream()
                .filter(range -> fromMicros < toMicros && range.overlaps(fromMicros, toMicros))
                .mapToLong(range -> Math.min(range.toMicros(), toMicros) - Math.max(range.fromMicros(), fromMicros))
                .sum();
    }
}
