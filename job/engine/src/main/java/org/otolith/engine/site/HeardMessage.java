package org.otolith.engine.site;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One message of a node, with its first arrival at each hydrophone that heard it.
 *
 * @param id that of its reading
 * @param user null if it is not known
 * @param micros about when it was heard, on a clock that all messages share. It only puts them in order
 * @param depthM what the node's sensor read; null if it has none
 * @param arrivals at most one for each hydrophone
 */
public record HeardMessage(
        String id,
        String node,
        @Nullable Integer user,
        long micros,
        @Nullable Double depthM,
        List<FirstArrival> arrivals) {
    public HeardMessage {
        arrivals = List.copyOf(arrivals);
    }

    public HeardMessage withArrivals(List<FirstArrival> others) {
        return new HeardMessage(id, node, user, micros, depthM, others);
    }
}
