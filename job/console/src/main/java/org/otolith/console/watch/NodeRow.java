package org.otolith.console.watch;

import java.util.Arrays;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PageJson;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.node.ShareDelivered;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;

/** A node as the page lists it, under its latest name. The status is null while only its readings have come. */
record NodeRow(
        int user,
        String name,
        LatestValues latest,

        @com.fasterxml.jackson.annotation.JsonUnwrapped @Nullable
        Status status) {
    /** What the page shows of a {@link NodeStatus}. Times are in seconds since 1970. */
    record Status(
            NodeState state,
            @Nullable Double lastHeardS,
            long messages,
            @Nullable Long missed,
            @Nullable Double delivered,
            Map<String, Long> refused,
            @Nullable String bestHydrophone,
            @Nullable Double snrDb) {}

    NodeRow with(LatestValues values) {
        return new NodeRow(user, name, values, status);
    }

    static NodeRow of(NodeStatus status) {
        Map<String, Long> refused = Arrays.stream(Refusal.values())
                .map(Refusal::key)
                .filter(key -> status.getRefused().getOrDefault(key, 0L) > 0)
                .collect(Collectors.toMap(key -> key, status.getRefused()::get));
        OptionalDouble delivered = ShareDelivered.of(status);
        Float snrDb = status.getSnrDb();
        return new NodeRow(
                status.getUser(),
                status.getNode(),
                LatestValues.NONE,
                new Status(
                        status.getState(),
                        PageJson.seconds(status.getLastHeard()),
                        status.getMessages(),
                        status.getMissed(),
                        delivered.isPresent() ? delivered.getAsDouble() : null,
                        refused,
                        status.getBestHydrophone(),
                        snrDb == null ? null : PageJson.round(snrDb, 1)));
    }
}
