package org.otolith.engine.node;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Ids;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.schemas.Reading;

/** Checks a message's seal and counter, if its node has a key, and makes its reading or refuses it. */
final class Readings {
    private static final int ID_BYTES = 16;

    /** Counters are kept for this many keys, so that a return to an earlier key allows no replays. */
    private static final int MAX_KEYS = 4;

    /** An unsealed message's id holds its minute, on which its hydrophones nearly always agree. */
    private static final int ID_SLOT_S = 60;

    private static final long ID_SLOT_MICROS = 1_000_000L * ID_SLOT_S;

    private Readings() {}

    static void judge(Node node, NodeMemory memory, Message message, NodeStage.Output out) {
        NodeReception first = message.first();
        NodeKey key = node.key();
        Optional<byte[]> data =
                key == null ? Optional.of(first.payload().bytes()) : key.open(node.user(), first.payload());
        memory.changed = true;
        if (data.isEmpty()) {
            memory.forged++;
            out.refused(Refusal.FORGED);
        } else if (key != null && !countersOf(key, memory).take(NodeKey.counterOf(first.payload()))) {
            judgeCopy(memory, message, out);
        } else {
            Reading reading = reading(node, memory, message, data.get());
            out.reading(reading);
            message.accepted = new Message.Accepted(reading.getId(), depthM(node, reading));
            message.heard(node).ifPresent(heard -> out.heard(new MessageUpdate(heard, true)));
            memory.archive.add(first.payload(), first.micros());
            if (key != null) {
                memory.copies.accepted(message);
            }
            memory.messages++;
            memory.liveness.heard(message);
            if (memory.best == null || first.time() == null || message.best().micros() >= memory.best.micros()) {
                memory.best = message.best();
            }
        }
    }

    private static @Nullable Double depthM(Node node, Reading reading) {
        return node.depthField() != null && reading.getValues().get(node.depthField()) instanceof Number depth
                ? depth.doubleValue()
                : null;
    }

    private static void judgeCopy(NodeMemory memory, Message message, NodeStage.Output out) {
        FrameCopies.Verdict verdict = memory.copies.judge(message, memory.archive);
        if (verdict == FrameCopies.Verdict.WRONG_CLOCK) {
            memory.liveness.heardAgain(message);
        }
        countReplays(
                memory, (verdict == FrameCopies.Verdict.REPLAY ? 1 : 0) + memory.copies.expire(came -> false), out);
    }

    static void countReplays(NodeMemory memory, int count, NodeStage.Output out) {
        for (int i = 0; i < count; i++) {
            memory.changed = true;
            memory.replayed++;
            out.refused(Refusal.REPLAYED);
        }
    }

    private static Counters countersOf(NodeKey key, NodeMemory memory) {
        long fingerprint = key.fingerprint();
        Counters counters = memory.counters.stream()
                .filter(known -> known.key == fingerprint)
                .findAny()
                .orElseGet(() -> new Counters(fingerprint));
        memory.counters.remove(counters);
        memory.counters.add(counters);
        if (memory.counters.size() > MAX_KEYS) {
            memory.counters.remove(0);
        }
        return counters;
    }

    private static Reading reading(Node node, NodeMemory memory, Message message, byte[] data) {
        NodeReception first = message.first();
        return new Reading(
                id(node, memory, first),
                node.name(),
                node.user(),
                first.time(),
                node.key() == null ? null : NodeKey.counterOf(first.payload()),
                ByteBuffer.wrap(data),
                node.layout().read(data),
                message.receptions.stream().map(NodeReception::hydrophone).toList(),
                message.best().snrDb(),
                first.run(),
                first.offsetS());
    }

    /** A sealed frame is sent once. An unsealed payload may come again, so its id also says when, and which time. */
    private static String id(Node node, NodeMemory memory, NodeReception first) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, node.user() + " " + first.payload().hex());
        if (node.key() == null) {
            long slotMicros = Math.floorDiv(first.micros(), ID_SLOT_MICROS) * ID_SLOT_MICROS;
            Ids.add(digest, slotMicros + " " + memory.archive.count(first.payload(), slotMicros, ID_SLOT_S));
        }
        return Ids.finish(digest, ID_BYTES);
    }
}
