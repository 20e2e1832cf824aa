package org.otolith.engine.node;

import java.util.OptionalDouble;
import org.otolith.schemas.NodeStatus;

/** The share of a node's messages that gave a reading, over all the time that its status covers. */
public final class ShareDelivered {
    private ShareDelivered() {}

    /**
     * From 0 to 1. Only parts and counters show that a message was lost, so for other nodes it is empty. Parts cannot
     * show a message of which no part came.
     */
    public static OptionalDouble of(NodeStatus status) {
        Long lost = status.getRefused().get(Refusal.INCOMPLETE.key());
        Long missed = status.getMissed();
        if (lost == null && missed != null) {
            lost = missed + status.getRefused().getOrDefault(Refusal.RESTARTED.key(), 0L);
        }
        return lost == null || status.getMessages() + lost == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of((double) status.getMessages() / (status.getMessages() + lost));
    }
}
