package org.otolith.engine.node;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.part.Part;
import org.otolith.engine.record.Ids;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Reading;

/** Checks a frame's seal and counter, if its node has a key, and makes its reading or refuses it. */
final class Readings implements Assemblies.Tally {
    private static final int ID_BYTES = 16;

    /** Counters are kept for this many keys, so that a return to an earlier key allows no replays. */
    private static final int KEPT_KEYS = 2 * Node.MAX_KEYS;

    /** An unsealed message's id holds its minute, on which its hydrophones nearly always agree. */
    private static final int ID_SLOT_S = 60;

    private static final long ID_SLOT_MICROS = 1_000_000L * ID_SLOT_S;

    private final Node node;
    private final NodeMemory memory;
    private final NodeStage.Output out;

    Readings(Node node, NodeMemory memory, NodeStage.Output out) {
        this.node = node;
        this.memory = memory;
        this.out = out;
    }

    void judge(Message frame) {
        Payload payload = frame.first().payload();
        if (!node.sealed()) {
            accept(frame, payload.bytes(), null);
            return;
        }
        for (NodeKey key : node.keys()) {
            Optional<byte[]> data = key.open(node.user(), payload);
            if (data.isPresent()) {
                Counters counters = countersOf(key);
                if (counters.take(payload)) {
                    accept(frame, data.get(), key);
                } else if (counters.isReusedBy(payload, memory.archive)) {
                    refuse(Refusal.RESTARTED);
                } else {
                    judgeRepeat(frame);
                }
                return;
            }
        }
        refuse(Refusal.FORGED);
    }

    /** Offers a {@link Message#known} part to its message again. It has been judged once, so it is never refused. */
    void rejoin(Message part) {
        if (!node.sending().parts()) {
            return;
        }
        Payload payload = part.first().payload();
        if (!node.sealed()) {
            join(part, payload.bytes(), null);
        }
        node.keys().forEach(key -> key.open(node.user(), payload).ifPresent(data -> join(part, data, key)));
    }

    /** Counts the repeats and the incomplete messages whose waits are over. */
    void expire(LongPredicate repeatIsOverSince, LongPredicate partIsOverSince) {
        for (int replays = memory.repeats.expire(repeatIsOverSince); replays > 0; replays--) {
            refuse(Refusal.REPLAYED);
        }
        memory.assemblies.expire(partIsOverSince, this);
    }

    void refuse(Refusal reason) {
        long count = memory.refused.merge(reason, 1L, Long::sum);
        memory.changed = true;
        out.refused(reason);
        // The 1st, 10th, 100th and so on, so that nobody can fill a log from the water.
        if (Long.toString(count).matches("10*")) {
            out.notice(reason.describe(node, memory));
        }
    }

    @Override
    public void incomplete() {
        refuse(Refusal.INCOMPLETE);
    }

    @Override
    public void completed() {
        memory.refused.merge(Refusal.INCOMPLETE, -1L, Long::sum);
    }

    private void accept(Message frame, byte[] data, @Nullable NodeKey key) {
        NodeReception first = frame.first();
        if (node.sending().parts()) {
            join(frame, data, key);
        } else {
            Integer counter = key == null ? null : NodeKey.counterOf(first.payload());
            deliver(frame, frame, reading(frameId(first), frame, counter, data));
        }
        memory.changed = true;
        memory.archive.add(first.payload(), first.micros());
        if (key != null) {
            memory.repeats.accepted(frame);
            if (memory.counters.stream().mapToLong(each -> each.taken).sum() % (ReadingArchive.CAPACITY / 2) == 0) {
                memory.counters.forEach(Counters::archiveHasTurnedHalf);
            }
        }
    }

    private void join(Message frame, byte[] data, @Nullable NodeKey key) {
        Part part = Part.of(data);
        Assembly.Series series = new Assembly.Series(
                part.number(),
                part.needed(),
                key == null ? 0 : key.fingerprint(),
                key == null ? null : NodeKey.counterOf(frame.first().payload()) - part.index());
        memory.assemblies
                .add(series, new Assembly.Piece(part, frame.receptions), frame, this)
                .ifPresent(whole -> deliver(frame, whole));
    }

    private void deliver(Message lastFrame, Assembly.Whole whole) {
        Message message = new Message(lastFrame.cameMillis);
        whole.pieces().forEach(piece -> piece.receptions().forEach(message::add));
        Assembly.Series series = whole.series();
        Integer counter = series.firstCounter();
        String id = id(
                series.number() + " " + whole.data().hex(),
                counter == null ? String.valueOf(slotMicros(message.first())) : series.key() + " " + counter);
        deliver(lastFrame, message, reading(id, message, counter, whole.data().bytes()));
    }

    /** The position is that of one frame, since a node may move between its parts. */
    private void deliver(Message frame, Message message, Reading reading) {
        out.reading(reading);
        frame.accepted = new Message.Accepted(reading.getId(), depthM(reading));
        frame.heard(node).ifPresent(heard -> out.heard(new MessageUpdate(heard, true)));
        memory.messages++;
        memory.changed = true;
        memory.liveness.heard(message);
        if (memory.best == null || reading.getTime() == null || message.best().micros() >= memory.best.micros()) {
            memory.best = message.best();
        }
    }

    private @Nullable Double depthM(Reading reading) {
        return node.depthField() != null && reading.getValues().get(node.depthField()) instanceof Number depth
                ? depth.doubleValue()
                : null;
    }

    private void judgeRepeat(Message frame) {
        Repeats.Verdict verdict = memory.repeats.judge(frame, memory.archive);
        if (verdict == Repeats.Verdict.WRONG_CLOCK) {
            memory.liveness.heardAgain(frame);
            memory.changed = true;
        } else if (verdict == Repeats.Verdict.REPLAY) {
            refuse(Refusal.REPLAYED);
        }
        expire(came -> false, came -> false);
    }

    private Counters countersOf(NodeKey key) {
        long fingerprint = key.fingerprint();
        Counters counters = memory.counters.stream()
                .filter(known -> known.key == fingerprint)
                .findAny()
                .orElseGet(() -> new Counters(fingerprint));
        memory.counters.remove(counters);
        memory.counters.add(counters);
        if (memory.counters.size() > KEPT_KEYS) {
            memory.counters.remove(0);
        }
        return counters;
    }

    private Reading reading(String id, Message message, @Nullable Integer counter, byte[] data) {
        NodeReception first = message.first();
        return new Reading(
                id,
                node.name(),
                node.user(),
                first.time(),
                counter,
                ByteBuffer.wrap(data),
                node.layouts().read(data),
                message.receptions.stream().map(NodeReception::hydrophone).toList(),
                message.best().snrDb(),
                first.run(),
                first.offsetS());
    }

    /** A sealed frame is sent once. An unsealed payload may come again, so its id also says when, and which time. */
    private String frameId(NodeReception first) {
        if (node.sealed()) {
            return id(first.payload().hex());
        }
        long slotMicros = slotMicros(first);
        return id(
                first.payload().hex(), slotMicros + " " + memory.archive.count(first.payload(), slotMicros, ID_SLOT_S));
    }

    private String id(String content, String... occasion) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, node.user() + " " + content);
        Arrays.stream(occasion).forEach(text -> Ids.add(digest, text));
        return Ids.finish(digest, ID_BYTES);
    }

    private static long slotMicros(NodeReception first) {
        return Math.floorDiv(first.micros(), ID_SLOT_MICROS) * ID_SLOT_MICROS;
    }
}
