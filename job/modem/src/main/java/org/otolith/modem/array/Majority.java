package org.otolith.modem.array;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.array.ArrayState.Member;
import org.otolith.modem.array.ArrayState.Stray;

/**
 * Decides whose times an array follows, from the order in which the blocks enter the job.
 *
 * <p>The members that are sending have a vote. Those whose latest blocks lie close together are <i>in step</i>, and the
 * array follows the largest such group. A member outside it is a <i>stray</i>. A stray that catches up, or that sends a
 * backlog, changes its distance from the group. One that keeps its distance has another clock, and is left out.
 */
final class Majority {
    /** A member's times may move this far, and it may pause this long, however short the patience is. */
    private static final long JUMP_MICROS = 3_000_000;

    /** A stray is watched for the patience, and at least this long. Less takes a slow catching up for a wrong clock. */
    private static final long MIN_WATCH_MICROS = 5_000_000;

    /** After this much more, a stray that is ahead is left out even if it is not steady. The array holds 30 s. */
    private static final long MAX_AHEAD_MICROS = 15_000_000;

    /** For each member. More rides out a clock that jumps more often while its samples are in the passes. */
    private static final int MAX_LEFT_OUT_RANGES = 16;

    private final Map<String, Member> members;
    private final long patienceMicros;
    private final long stepMicros;
    private final long watchMicros;

    /**
     * What a block has shown of a member that is left out.
     *
     * @param range the member's times that are left out
     * @param unused if the array has decoded any of this time, then only from that member's wrong times
     */
    record Verdict(LeftOut leftOut, TimeRange range, Optional<TimeRange> unused) {}

    Majority(HydrophoneArray array, ArrayState<?> state) {
        members = state.members;
        members.keySet().retainAll(array.hydrophones());
        patienceMicros = array.patience().toMillis() * 1000;
        stepMicros = Math.max(patienceMicros, JUMP_MICROS);
        watchMicros = Math.max(patienceMicros, MIN_WATCH_MICROS);
    }

    /** For a member that is known from an older release's state, or from a chunk alone. */
    void assume(String hydrophone, TimeRange range) {
        members.putIfAbsent(hydrophone, new Member(range, 0, true, null, List.of()));
    }

    Optional<Verdict> entered(String hydrophone, TimeRange block) {
        Member moved = moved(members.get(hydrophone), block);
        members.put(hydrophone, moved);
        List<Member> sending = sending();
        List<Member> group = group(sending);
        if (group.contains(moved)) {
            members.put(
                    hydrophone,
                    new Member(
                            moved.span(),
                            moved.turnMicros(),
                            moved.agreed() || group.size() > 1,
                            null,
                            without(moved.leftOut(), block)));
            return Optional.empty();
        }
        long groupMicros = median(group);
        long aheadMicros = moved.position() - groupMicros;
        Stray before = moved.stray();
        Stray stray = watched(before, block, aheadMicros);
        TimeRange wrong = moved.agreed() ? stray.range() : moved.span();
        List<TimeRange> leftOut = stray.leftOut() ? with(moved.leftOut(), wrong) : moved.leftOut();
        members.put(hydrophone, new Member(moved.span(), moved.turnMicros(), moved.agreed(), stray, leftOut));
        if (!stray.leftOut()) {
            return Optional.empty();
        }
        boolean isNew = before == null || !before.leftOut();
        LeftOut.Cause cause =
                2 * group.size() > sending.size() ? LeftOut.Cause.AGAINST_MAJORITY : LeftOut.Cause.NO_MAJORITY;
        // A member that once agreed and never jumped has the right time. The others are late for what it gave alone.
        boolean misled = isNew && !moved.agreed() && aheadMicros > 0;
        return Optional.of(new Verdict(
                new LeftOut(hydrophone, cause, aheadMicros / 1e6, length(isNew ? stray.range() : block) / 1e6, 0),
                wrong,
                Optional.of(new TimeRange(Math.max(groupMicros, moved.span().fromMicros()), moved.position()))
                        .filter(range -> misled)));
    }

    private Member moved(@Nullable Member old, TimeRange block) {
        if (old == null) {
            return new Member(block, Math.max(turn(), length(block)), false, null, List.of());
        }
        long turnMicros = Math.max(turn(), old.turnMicros() + length(block));
        if (block.overlaps(old.position() - JUMP_MICROS, old.position() + JUMP_MICROS)) {
            return new Member(old.span().hull(block), turnMicros, old.agreed(), old.stray(), old.leftOut());
        }
        return new Member(block, turnMicros, false, null, old.leftOut());
    }

    private Stray watched(@Nullable Stray stray, TimeRange block, long aheadMicros) {
        if (stray == null) {
            return new Stray(block, block, aheadMicros, false);
        }
        TimeRange range = stray.range().hull(block);
        boolean leftOut = stray.leftOut() || (aheadMicros > 0 && length(range) >= watchMicros + MAX_AHEAD_MICROS);
        if (Math.abs(aheadMicros - stray.aheadMicros()) > watchMicros / 2) {
            return new Stray(range, block, aheadMicros, leftOut);
        }
        TimeRange steady = stray.steady().hull(block);
        return new Stray(range, steady, stray.aheadMicros(), leftOut || length(steady) >= watchMicros);
    }

    /** How far the array has come: its group's newest time, but no more than the patience past the group's median. */
    long front() {
        List<Member> group = group(sending());
        return group.isEmpty()
                ? Long.MIN_VALUE / 2
                : Math.min(group.get(group.size() - 1).position(), median(group) + patienceMicros);
    }

    /** The times of the strays that are still being watched. */
    Stream<TimeRange> inDoubt() {
        return sending().stream()
                .map(Member::stray)
                .filter(Objects::nonNull)
                .filter(stray -> !stray.leftOut())
                .map(Stray::steady);
    }

    boolean isLeftOut(String hydrophone) {
        Member member = members.get(hydrophone);
        return member != null && member.stray() != null && member.stray().leftOut();
    }

    boolean isLeftOut(String hydrophone, TimeRange range) {
        Member member = members.get(hydrophone);
        return member != null
                && member.leftOut().stream().anyMatch(out -> out.overlaps(range.fromMicros(), range.toMicros()));
    }

    /** In the order of their times. Among groups of one size, one that has not jumped wins, or else the newest. */
    private List<Member> group(List<Member> sending) {
        if (sending.isEmpty()
                || sending.get(sending.size() - 1).position() - sending.get(0).position() <= stepMicros) {
            return sending;
        }
        Member leader = sending.stream()
                .max(Comparator.<Member>comparingLong(
                                member -> inStep(sending, member).count())
                        .thenComparing(Member::agreed)
                        .thenComparingLong(Member::position))
                .orElseThrow();
        return inStep(sending, leader).toList();
    }

    private Stream<Member> inStep(List<Member> sending, Member with) {
        return sending.stream().filter(other -> Math.abs(other.position() - with.position()) <= stepMicros);
    }

    private List<Member> sending() {
        long turnMicros = turn();
        return members.values().stream()
                .filter(member -> turnMicros - member.turnMicros() <= stepMicros)
                .sorted(Comparator.comparingLong(Member::position))
                .toList();
    }

    private long turn() {
        return members.values().stream().mapToLong(Member::turnMicros).max().orElse(0);
    }

    private static long median(List<Member> group) {
        return group.get(group.size() / 2).position();
    }

    private static List<TimeRange> with(List<TimeRange> ranges, TimeRange grown) {
        List<TimeRange> kept = new ArrayList<>(ranges);
        kept.removeIf(range -> grown.hull(range).equals(grown));
        kept.add(grown);
        return List.copyOf(kept.subList(Math.max(0, kept.size() - MAX_LEFT_OUT_RANGES), kept.size()));
    }

    /** A clock that has come back passes through the times that it gave too early, and now they are right. */
    private static List<TimeRange> without(List<TimeRange> ranges, TimeRange block) {
        return ranges.stream()
                .map(range -> range.overlaps(block.fromMicros(), block.toMicros())
                        ? new TimeRange(block.toMicros(), range.toMicros())
                        : range)
                .filter(range -> length(range) > 0)
                .toList();
    }

    private static long length(TimeRange range) {
        return range.toMicros() - range.fromMicros();
    }
}
