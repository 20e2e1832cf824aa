package org.otolith.engine.node;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.otolith.modem.receive.Interval;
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
        for (Hearing hearing : message.hearings) {
            listeners.remove(hearing.hydrophone());
            listeners.add(hearing.hydrophone());
        }
        listeners.subList(0, Math.max(0, listeners.size() - MAX_LISTENERS)).clear();
        if (message.first().time() == null) {
            state = NodeState.HEARD;
            unheardMicros = 0;
            return;
        }
        unjudgedMicros.add(message.first().micros());
        if (unjudgedMicros.size() > Archive.CAPACITY) {
            // A silence so far back in a backlog goes untold.
            judge(unjudgedMicros.element(), Long.MAX_VALUE, List.of(), () -> {});
        }
    }

    /**
     * Goes through the time up to a point.
     *
     * @param listened when any listener did, in order
     * @param changed is told of each new state
     */
    void judge(long toMicros, long limitMicros, List<Interval> listened, Runnable changed) {
        while (!unjudgedMicros.isEmpty() && unjudgedMicros.element() <= toMicros) {
            long micros = unjudgedMicros.element();
            passTo(micros, limitMicros, listened, changed);
            unjudgedMicros.remove();
            if (micros > lastHeardMicros) {
                lastHeardMicros = micros;
                unheardMicros = overlapMicros(listened, micros, judgedMicros);
                if (state == NodeState.NEVER || (state == NodeState.SILENT && unheardMicros <= limitMicros)) {
                    state = NodeState.HEARD;
                    changed.run();
                }
            }
        }
        passTo(toMicros, limitMicros, listened, changed);
    }

    private void passTo(long micros, long limitMicros, List<Interval> listened, Runnable changed) {
        if (lastHeardMicros != NO_TIME) {
            unheardMicros += overlapMicros(listened, judgedMicros, micros);
        }
        judgedMicros = Math.max(judgedMicros, micros);
        if (state == NodeState.HEARD && unheardMicros > limitMicros) {
            state = NodeState.SILENT;
            changed.run();
        }
    }

    private static long overlapMicros(List<Interval> spans, long fromMicros, long toMicros) {
        return spans.stream()
                .filter(span -> fromMicros < toMicros && span.overlaps(fromMicros, toMicros))
                .mapToLong(span -> Math.min(span.to(), toMicros) - Math.max(span.from(), fromMicros))
                .sum();
    }
}
