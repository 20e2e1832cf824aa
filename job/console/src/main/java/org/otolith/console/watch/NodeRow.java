package org.otolith.console.watch;

import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PageJson;
import org.otolith.engine.node.Refusal;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;

/** A node as the page lists it, under its latest name. The status is null while only its readings have come. */
record NodeRow(
        int user,
        String name,

        @com.fasterxml.jackson.annotation.JsonUnwrapped @Nullable
        Status status) {
    /** What the page shows of a {@link NodeStatus}. Times are in seconds since 1970. */
    record Status(
            NodeState state,
            @Nullable Double lastHeardS,
            long messages,
            @Nullable Long missed,
            long forged,
            long replayed,
            @Nullable String bestHydrophone,
            @Nullable Double snrDb) {}

    static NodeRow of(NodeStatus status) {

        Float snrDb = status.getSnrDb();
        return new NodeRow(
                status.getUser(),
                status.getNode(),
                new Status(
                        status.getState(),
                        PageJson.seconds(status.getLastHeard()),
                        status.getMessages(),
                        status.getMissed(),
                        status.getRefused().getOrDefault(Refusal.FORGED.key(), 0L),
                        status.getRefused().getOrDefault(Refusal.REPLAYED.key(), 0L),
                        status.getBestHydrophone(),
                        snrDb == null ? null : PageJson.round(snrDb, 1)));
    }
}
