package org.otolith.engine.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.otolith.engine.site.MessageUpdate;
import org.otolith.engine.time.JobClock;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/**
 * Turns a node's receptions into readings and statuses. Receptions of the same payload at about the same time, at
 * different hydrophones or as copies, form one {@link Message}. Each gives one reading, or is a part of one, unless
 * there is a {@link Refusal}.
 *
 * <p>A message waits 2 s for receptions at other hydrophones, and longer while the job is behind its input. Messages
 * that become ready together are checked in the order of their times. So an original frame is accepted and its replay
 * refused, even if the job read the replay first.
 */
public final class NodeStage {
    /** Longer gives more hydrophones and steadier times, later. */
    static final long GATHER_MILLIS = 2000;

    /** A job that is busy with a backlog holds no live reading for longer than this. */
    private static final long MAX_HOLD_MILLIS = 60_000;

    /** So many messages may wait, and so many more are remembered with their hydrophones. */
    private static final int MAX_RECENT = 256;

    /** Samples that are further ahead of the job's clock may come from a hydrophone whose own is wrong. */
    private static final long AHEAD_MILLIS = 60_000;

    public static final int SILENT_AFTER_INTERVALS = 3;

    private final NodeSet nodes;

    /** Receives the stage's results. */
    public interface Output {
        void reading(Reading reading);

        default void refused(Refusal reason) {}

        /** A sentence for the log, about some of the refusals. */
        default void notice(String sentence) {}

        default void status(NodeStatus status) {}

        /** With each reading, and with each further reception of its message. */
        default void heard(MessageUpdate update) {}
    }

    public NodeStage(NodeSet nodes) {
        this.nodes = nodes;
    }

    /** Takes an input, and returns the latest time at which {@link #onTime} must be called. */
    public long accept(NodeMemory memory, NodeInput input, JobClock clock, Output out) {
        Node latest = nodes.of(input.user()).orElse(null);
        if (latest != null && input instanceof NodeReception reception) {
            gather(entryAt(reception).orElse(latest), memory, reception, clock.nowMillis(), out);
            List<Message> waiting = waiting(memory);
            release(latest, memory, waiting.subList(0, Math.max(0, waiting.size() - MAX_RECENT)), out);
        }
        return clock.nowMillis() + (input instanceof NodeReception ? GATHER_MILLIS : 1);
    }

    /**
     * Gives out the readings and statuses that are due.
     *
     * @param coverage tells when a hydrophone has listened so far
     * @return when to call again; empty if only a new input can change anything
     */
    public OptionalLong onTime(
            int user, NodeMemory memory, Function<String, Coverage> coverage, JobClock clock, Output out) {
        // One that a restore has removed keeps its memory, so that its counters hold should it return.
        Node node = current(user, memory).orElse(null);
        if (node == null) {
            return OptionalLong.empty();
        }
        release(
                node,
                memory,
                waiting(memory).stream()
                        .filter(message -> clock.hasBeenSilent(message.cameMillis, GATHER_MILLIS)
                                || clock.nowMillis() >= message.cameMillis + MAX_HOLD_MILLIS)
                        .toList(),
                out);
        long repeatWaitMillis = Repeats.waitMillis(node);
        new Readings(node, memory, out)
                .expire(
                        came -> clock.hasBeenSilent(came, repeatWaitMillis),
                        came -> clock.hasBeenSilent(came, Assemblies.WAIT_MILLIS));
        Liveness liveness = memory.liveness;
        if (liveness.round != null && clock.hasBeenSilent(liveness.round.beganMillis(), GATHER_MILLIS)) {
            endRound(node, memory, liveness.round, listened(liveness, coverage), clock.nowMillis(), out);
        }
        boolean mayChange = memory.changed
                || !memory.reportedName.equals(node.name())
                || !liveness.unjudgedMicros.isEmpty()
                || (liveness.state == NodeState.HEARD && nodes.isEverExpected(user));
        if (liveness.round == null && mayChange) {
            liveness.round = beginRound(liveness, listened(liveness, coverage), clock.nowMillis());
        }
        LongStream looksMillis = LongStream.concat(
                        waiting(memory).stream().mapToLong(message -> message.cameMillis),
                        Stream.ofNullable(liveness.round).mapToLong(Liveness.Round::beganMillis))
                .map(sinceMillis -> clock.nextLookMillis(sinceMillis, GATHER_MILLIS));
        LongStream repeatMillis = memory.repeats.waitingSinceMillis().stream()
                .map(sinceMillis -> clock.nextLookMillis(sinceMillis, repeatWaitMillis));
        LongStream partMillis = memory.assemblies.waitingSinceMillis().stream()
                .map(sinceMillis -> clock.nextLookMillis(sinceMillis, Assemblies.WAIT_MILLIS));
        return LongStream.concat(looksMillis, LongStream.concat(repeatMillis, partMillis))
                .min();
    }

    /** Gives out all that is left, at the end of the input. */
    public void finish(int user, NodeMemory memory, Function<String, Coverage> coverage, long nowMillis, Output out) {
        current(user, memory).ifPresent(node -> {
            release(node, memory, waiting(memory), out);
            new Readings(node, memory, out).expire(came -> true, came -> true);
            List<TimeRange> listened = listened(memory.liveness, coverage);
            endRound(node, memory, beginRound(memory.liveness, listened, nowMillis), listened, nowMillis, out);
        });
    }

    /** A sentence for each reason for which the node's frames were refused. */
    public List<String> refusals(int user, NodeMemory memory) {
        return current(user, memory).stream()
                .flatMap(node -> Arrays.stream(Refusal.values())
                        .filter(reason -> memory.refused(reason) > 0)
                        .map(reason -> reason.describe(node, memory)))
                .toList();
    }

    /** The entry for the time up to which the node's hydrophones have listened, or else its latest entry. */
    private Optional<Node> current(int user, NodeMemory memory) {
        return Optional.ofNullable(memory.liveness.silence)
                .flatMap(silence -> nodes.at(user, Micros.toInstant(silence.judgedMicros())))
                .or(() -> Optional.ofNullable(memory.best).flatMap(this::entryAt))
                .or(() -> nodes.of(user));
    }

    private Optional<Node> entryAt(NodeReception reception) {
        return nodes.at(reception.user(), reception.time());
    }

    private static void gather(Node node, NodeMemory memory, NodeReception reception, long nowMillis, Output out) {
        long delayMicros = 1000 * node.maxDelay().plus(node.copiesWithin()).toMillis();
        List<Message> alike = memory.recent.stream()
                .filter(message -> !message.known && message.first().payload().equals(reception.payload()))
                .toList();
        // The archive holds the recent readings too, so one that is nearer than all of those is an older one.
        OptionalLong archivedS = memory.archive.nearestS(reception.payload(), reception.micros());
        boolean archived = archivedS.isPresent()
                && archivedS.getAsLong() <= (delayMicros + 999_999) / 1_000_000
                && alike.stream()
                        .flatMap(Message::all)
                        .allMatch(
                                own -> ReadingArchive.apartS(own.micros(), reception.micros()) > archivedS.getAsLong());
        if (archived) {
            memory.repeats.heardLate(reception, memory.archive);
        }
        if (archived || alike.stream().anyMatch(message -> message.has(reception))) {
            queueKnownPart(node, memory, reception, nowMillis);
            return;
        }
        Message joined = alike.stream()
                .filter(message -> message.takes(reception, node))
                .min(Comparator.comparingLong(message -> message.distanceMicros(reception)))
                .orElseGet(() -> {
                    memory.recent.add(new Message(nowMillis));
                    return memory.recent.get(memory.recent.size() - 1);
                });
        joined.add(reception);
        if (joined.released) {
            memory.repeats.heardLate(reception, memory.archive);
            queueKnownPart(node, memory, reception, nowMillis);
        }
        joined.heard(node).ifPresent(heard -> out.heard(new MessageUpdate(heard, false)));
    }

    /** A card may bring all parts of a message long after those that were heard live have been dropped. */
    private static void queueKnownPart(Node node, NodeMemory memory, NodeReception reception, long nowMillis) {
        if (node.sending().parts()
                && memory.archive.laterEntries(reception.payload()).isPresent()
                && memory.recent.stream()
                        .noneMatch(message ->
                                message.known && message.first().payload().equals(reception.payload()))) {
            Message again = new Message(nowMillis);
            again.known = true;
            again.add(reception);
            memory.recent.add(again);
        }
    }

    /** In the order of their times. */
    private static List<Message> waiting(NodeMemory memory) {
        return memory.recent.stream()
                .filter(message -> !message.released)
                .sorted(Comparator.comparingLong(message -> message.first().micros()))
                .toList();
    }

    private void release(Node node, NodeMemory memory, List<Message> due, Output out) {
        for (Message message : due) {
            message.released = true;
            Optional<Readings> readings = entryAt(message.first()).map(entry -> new Readings(entry, memory, out));
            if (message.known) {
                readings.ifPresent(own -> own.rejoin(message));
            } else {
                readings.ifPresentOrElse(
                        own -> own.judge(message), () -> new Readings(node, memory, out).refuse(Refusal.NO_ENTRY));
            }
        }
        memory.recent.removeIf(message -> message.known && message.released);
        List<Message> released =
                memory.recent.stream().filter(message -> message.released).toList();
        memory.recent.removeAll(released.subList(0, Math.max(0, released.size() - MAX_RECENT)));
    }

    private static Liveness.Round beginRound(Liveness liveness, List<TimeRange> listened, long nowMillis) {
        return new Liveness.Round(
                nowMillis,
                Stream.concat(listened.stream().map(TimeRange::toMicros), liveness.unjudgedMicros.stream())
                        .mapToLong(micros -> micros)
                        .max());
    }

    private static void endRound(
            Node node, NodeMemory memory, Liveness.Round round, List<TimeRange> listened, long nowMillis, Output out) {
        Liveness liveness = memory.liveness;
        Duration every = node.expectEvery();
        Duration limit = every == null ? null : every.multipliedBy(SILENT_AFTER_INTERVALS);
        Runnable report = () -> report(node, memory, nowMillis, out);
        OptionalLong futureMicros = OptionalLong.of(1000 * (nowMillis + AHEAD_MILLIS));
        Liveness.Terms terms = new Liveness.Terms(limit, futureMicros, listened, report);
        // A message that still waits may be the one that shows the node alive.
        round.reachedMicros()
                .ifPresent(reachedMicros -> liveness.judge(
                        waiting(memory).stream()
                                .filter(message -> message.first().time() != null)
                                .map(message -> message.first().micros())
                                .reduce(reachedMicros, Math::min),
                        terms));
        liveness.round = null;
        boolean aboutToBeHeard = liveness.state == NodeState.NEVER && !liveness.unjudgedMicros.isEmpty();
        if (!aboutToBeHeard && (memory.changed || !memory.reportedName.equals(node.name()))) {
            report.run();
        }
    }

    private static List<TimeRange> listened(Liveness liveness, Function<String, Coverage> coverage) {
        return Coverage.union(
                liveness.listeners.stream().map(coverage).flatMap(listener -> listener.ranges().stream()));
    }

    private static void report(Node node, NodeMemory memory, long nowMillis, Output out) {
        Liveness liveness = memory.liveness;
        NodeReception best = memory.best;
        Map<String, Long> refused = new LinkedHashMap<>();
        for (Refusal reason : Refusal.values()) {
            boolean always = reason == Refusal.FORGED
                    || reason == Refusal.REPLAYED
                    || (reason == Refusal.INCOMPLETE && node.sending().parts());
            if (always || memory.refused(reason) > 0) {
                refused.put(reason.key(), memory.refused(reason));
            }
        }
        out.status(new NodeStatus(
                node.name(),
                node.user(),
                liveness.state,
                Instant.ofEpochMilli(nowMillis),
                liveness.silence == null ? null : Micros.toInstant(liveness.silence.lastHeardMicros()),
                memory.messages - liveness.unjudgedMicros.size(),
                !node.sealed()
                        ? null
                        : memory.counters.stream().mapToLong(Counters::missed).sum(),
                refused,
                best == null ? null : best.hydrophone(),
                best == null ? null : best.snrDb()));
        memory.reportedName = node.name();
        memory.changed = !liveness.unjudgedMicros.isEmpty();
    }
}
