package org.otolith.pipeline.wire;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.otolith.engine.node.Assembly;
import org.otolith.engine.node.Counters;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.Liveness;
import org.otolith.engine.node.Message;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeReception;
import org.otolith.engine.node.Refusal;
import org.otolith.engine.node.Repeats;
import org.otolith.engine.part.Part;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/** Seeded values of the nodes' wire types, for {@link WireValues}. */
final class NodeValues extends Draws {
    private final int version;

    NodeValues(int version) {
        this.version = version;
    }

    NodeInput input() {
        return flag() ? reception() : new NodeInput.RollCall(count());
    }

    Reading reading() {
        Map<String, Object> values = new LinkedHashMap<>();
        list(this::text)
                .forEach(name -> values.put(name, this.<Object>oneOf(index(), seconds(), "18446744073709551615")));
        return new Reading(
                text(),
                text(),
                count(),
                maybe(this::time),
                maybe(this::count),
                bytes(),
                values,
                list(this::text),
                real(),
                text(),
                seconds());
    }

    NodeStatus status() {
        return new NodeStatus(
                text(),
                count(),
                oneOf(NodeState.values()),
                time(),
                maybe(this::time),
                index(),
                maybe(this::index),
                Map.of(text(), index()),
                maybe(this::text),
                maybe(this::real));
    }

    Coverage coverage() {
        return new Coverage(list(this::timeRange), index());
    }

    NodeMemory memory() {
        NodeMemory memory = new NodeMemory();
        memory.recent.addAll(list(this::message));
        memory.archive.entries =
                list(this::index).stream().mapToLong(entry -> entry).toArray();
        memory.counters.addAll(list(this::counters));
        memory.liveness.state = oneOf(NodeState.values());
        memory.liveness.listeners.addAll(list(this::text));
        memory.liveness.unjudgedMicros.addAll(list(this::index));
        memory.liveness.silence = version >= 3 && flag() ? null : new Liveness.Silence(index(), index(), index());
        memory.liveness.round = version >= 3 && flag() ? null : new Liveness.Round(index(), optionalIndex(version));
        memory.messages = index();
        memory.refused.put(Refusal.FORGED, index());
        memory.refused.put(Refusal.REPLAYED, index());
        memory.best = maybe(this::reception);
        memory.reportedName = text();
        memory.changed = flag();
        memory.timerMillis = optionalIndex(version);
        if (version >= 3) {
            memory.repeats.hydrophones.addAll(list(this::text));
            memory.repeats.heardBy =
                    list(this::count).stream().mapToInt(mask -> mask).toArray();
            memory.repeats.waiting.addAll(list(() -> new Repeats.Repeat(count(), index(), index(), index(), flag())));
            Stream.of(Refusal.RESTARTED, Refusal.NO_ENTRY, Refusal.INCOMPLETE)
                    .forEach(reason -> memory.refused.put(reason, index()));
            memory.assemblies.open.addAll(list(this::assembly));
            memory.assemblies.past.entries =
                    list(this::index).stream().mapToLong(entry -> entry).toArray();
        }
        return memory;
    }

    private Assembly assembly() {
        Assembly assembly = new Assembly(
                new Assembly.Series(count(), count(), index(), maybe(this::count)), oneOf(Assembly.State.values()));
        assembly.cameMillis = index();
        assembly.pieces.addAll(list(() -> new Assembly.Piece(part(), list(this::reception))));
        return assembly;
    }

    private Part part() {
        return Part.of(ByteBuffer.allocate(2 * Integer.BYTES)
                .putInt(Long.hashCode(index()))
                .putInt(count())
                .array());
    }

    private Message message() {
        Message message = new Message(index());
        message.receptions.addAll(list(this::reception));
        message.released = flag();
        if (version >= 3) {
            message.accepted = maybe(() -> new Message.Accepted(text(), maybe(this::seconds)));
            message.known = flag();
            message.copies.addAll(list(this::reception));
        }
        return message;
    }

    private Counters counters() {
        Counters counters = new Counters(index());
        list(this::count).forEach(first -> counters.ranges.put(first, count()));
        counters.taken = count();
        if (version >= 3) {
            list(this::count).forEach(counter -> counters.lowest.put(counter, count()));
            counters.reused = maybe(this::count);
        }
        counters.archivedAbove = version >= 3 ? count() : counters.highest();
        counters.highestAtHalf = version >= 3 ? count() : counters.highest();
        return counters;
    }

    private NodeReception reception() {
        return new NodeReception(
                count(),
                payload(),
                text(),
                maybe(this::instant),
                text(),
                seconds(),
                real(),
                flag(),
                firstPath(version));
    }
}
