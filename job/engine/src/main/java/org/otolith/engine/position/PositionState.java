package org.otolith.engine.position;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeSet;
import org.otolith.engine.site.HeardMessage;

/** The state of the {@link PositionStage} for a site. The fields are public for the serializer. */
public final class PositionState {
    private static final Comparator<Waiting> IN_TIME = Comparator.<Waiting>comparingLong(
                    waiting -> waiting.message().micros())
            .thenComparing(waiting -> waiting.message().id());

    public final LocatorState locator = new LocatorState();

    /** When the driver will next call {@link PositionStage#onTime}. */
    public OptionalLong timerMillis = OptionalLong.empty();

    private final NavigableSet<Waiting> inTime = new TreeSet<>(IN_TIME);
    private final Map<String, Waiting> byId = new HashMap<>();

    /** A message, and when its reading was given by the driver's clock. */
    public record Waiting(HeardMessage message, long cameMillis) {}

    /** In the order of their times. */
    public Collection<Waiting> waiting() {
        return Collections.unmodifiableSet(inTime);
    }

    public void add(Waiting waiting) {
        remove(waiting.message().id());
        inTime.add(waiting);
        byId.put(waiting.message().id(), waiting);
    }

    Optional<Waiting> remove(String id) {
        Optional<Waiting> removed = Optional.ofNullable(byId.remove(id));
        removed.ifPresent(inTime::remove);
        return removed;
    }

    Optional<Waiting> earliest() {
        return inTime.isEmpty() ? Optional.empty() : Optional.of(inTime.first());
    }
}
