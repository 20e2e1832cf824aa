package org.otolith.engine.position;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.site.Site;
import org.otolith.engine.time.JobClock;

/**
 * Puts all nodes' messages in the order of their times, for the {@link Locator}. A message waits a moment for further
 * arrivals and for earlier messages, and longer while the job is behind its input. So a backlog, whose hydrophones are
 * decoded at different speeds, gives the same positions as a live input.
 */
public final class PositionStage {
    /** It adds to the time that a reading waits. Longer takes in slower hydrophones, later. */
    private static final long WAIT_MILLIS = 2000;

    /** Beyond so many, the earliest waits no longer. It is over an hour of a hundred tags. */
    private static final int MAX_WAITING = 20_000;

    private PositionStage() {}

    /** Receives the stage's results. */
    public interface Output {
        /** Each message comes once, in the order of their times. */
        void message(HeardMessage message);

        /** An arrival came after its message had been passed on. */
        default void late() {}
    }

    /** Takes an update, and returns the latest time at which {@link #onTime} must be called. */
    public static long accept(PositionState state, MessageUpdate update, JobClock clock, Output out) {
        HeardMessage message = update.message();
        if (update.first()) {
            state.add(new PositionState.Waiting(message, clock.nowMillis()));
        } else {
            state.remove(message.id())
                    .ifPresentOrElse(
                            earlier -> state.add(new PositionState.Waiting(message, earlier.cameMillis())), out::late);
        }
        release(state, waiting -> state.waiting().size() > MAX_WAITING, out);
        return clock.nowMillis() + WAIT_MILLIS;
    }

    /** Passes on the messages that are due, and returns when to call again; empty if none waits. */
    public static OptionalLong onTime(PositionState state, JobClock clock, Output out) {
        release(state, waiting -> clock.hasBeenSilent(waiting.cameMillis(), WAIT_MILLIS), out);
        // A hydrophone whose clock is behind gives a steady flow of earlier messages, which must not hold up the rest.
        if (state.earliest()
                .filter(head -> head.message().arrivals().size() < Site.MIN_HYDROPHONES)
                .isPresent()) {
            state.waiting().stream()
                    .filter(waiting -> clock.hasBeenSilent(waiting.cameMillis(), 2 * WAIT_MILLIS))
                    .toList()
                    .forEach(overdue -> pass(state, overdue, out));
        }
        return state.earliest().stream()
                .mapToLong(waiting -> clock.nextLookMillis(waiting.cameMillis(), WAIT_MILLIS))
                .findAny();
    }

    /** Passes on all that is left, at the end of the input. */
    public static void finish(PositionState state, Output out) {
        release(state, waiting -> true, out);
    }

    private static void release(PositionState state, Predicate<PositionState.Waiting> isDue, Output out) {
        for (Optional<PositionState.Waiting> due = state.earliest().filter(isDue);
                due.isPresent();
                due = state.earliest().filter(isDue)) {
            pass(state, due.get(), out);
        }
    }

    private static void pass(PositionState state, PositionState.Waiting waiting, Output out) {
        state.remove(waiting.message().id());
        out.message(waiting.message());
    }
}
