package org.otolith.console;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.otolith.schemas.Link;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Position;
import org.otolith.schemas.Reading;

/** Nodes' records for tests to adjust. */
public final class NodeRecords {
    private NodeRecords() {}

    public static NodeStatus status(int user, String name, NodeState state, Instant at) {
        Map<String, Long> refused = Map.of("forged", 0L, "replayed", 0L);
        return state == NodeState.NEVER
                ? new NodeStatus(name, user, state, at, null, 0L, null, refused, null, null)
                : new NodeStatus(name, user, state, at, at, 1L, null, refused, "pier", 12.5f);
    }

    /** A minute of a link. It has advice if it has a cause. */
    public static Link link(int user, String hydrophone, long decoded, long failed, Float snrDb, String cause) {
        Map<String, Long> causes = failed == 0 ? Map.of() : Map.of(cause == null ? "collision" : cause, failed);
        String advice = cause == null ? null : "Advice for " + cause + ".";
        return new Link(hydrophone, user, null, null, "run", 0.0, decoded, failed, snrDb, 0.25f, cause, causes, advice);
    }

    public static Position position(String node, Instant time, double eastM, double northM, double errorM) {
        List<String> hydrophones = List.of("pier", "buoy", "quay");
        return new Position(
                node + time, node, 5, time, eastM, northM, 3.25, false, null, null, (float) errorM, hydrophones);
    }

    /** Its number is its counter, its offset in seconds and a part of its id. */
    public static Reading reading(int user, String name, int number, Instant time, Map<String, Object> values) {
        return new Reading(
                "%016x%016x".formatted(user, number),
                name,
                user,
                time,
                number,
                ByteBuffer.wrap(new byte[] {3, 0x2c, (byte) 0xa0}),
                values,
                List.of("pier", "buoy"),
                12f + number % 3,
                "run",
                (double) number);
    }
}
