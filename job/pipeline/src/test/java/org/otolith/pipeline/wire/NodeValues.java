package org.otolith.pipeline.wire;

import java.util.LinkedHashMap;
import java.util.Map;
import org.otolith.engine.node.Counters;
import org.otolith.engine.node.Coverage;
import org.otolith.engine.node.FrameCopies;
import org.otolith.engine.node.Liveness;
import org.otolith.engine.node.Message;
import org.otolith.engine.node.NodeInput;
import org.otolith.engine.node.NodeMemory;
import org.otolith.engine.node.NodeReception;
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
        memory.forged = index();
        memory.replayed = index();
        memory.best = maybe(this::reception);
        memory.reportedName = text();
        memory.changed = flag();
        memory.timerMillis = optionalIndex(version);
        if (version >= 3) {
            memory.copies.hydrophones.addAll(list(this::text));
            memory.copies.heardBy =
                    list(this::count).stream().mapToInt(mask -> mask).toArray();
            memory.copies.copies.addAll(list(() -> new FrameCopies.Copy(count(), index(), index(), index(), flag())));
        }
        return memory;
    }

    private Message message() {
        Message message = new Message(index());
        message.receptions.addAll(list(this::reception));
        message.released = flag();
        message.accepted = version >= 3 ? maybe(() -> new Message.Accepted(text(), maybe(this::seconds))) : null;
        return message;
    }

    private Counters counters() {
        Counters counters = new Counters(index());
        list(this::count).forEach(first -> counters.ranges.put(first, count()));
        counters.taken = count();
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
