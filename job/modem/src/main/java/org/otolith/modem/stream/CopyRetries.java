package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;

/**
 * Makes the last pass's retries: segments in which the copies of a frame decode together. A segment that reached from
 * copy to copy would delay every packet between them. So each candidate first gets its usual segment, and is kept. Once
 * all its copies can have arrived, a candidate of a user that sends copies gets a retry with them. That also holds the
 * candidates that collide with the copies, since those may decode once the copies are cancelled.
 *
 * <p>A retry's samples last for about three reaches of the {@link CopyRule} at most. The methods take the
 * {@link Segmenter#horizon}, before which every candidate has had its usual segment.
 *
 * @param reachBack the room before a segment's first candidate
 */
record CopyRetries(Geometry geometry, CopyRule copies, int reachBack) {
    /** It leaves no ties, since the order in which the passes' candidates come depends on the blocks. */
    private static final Comparator<PassState.Tried> IN_TIME = Comparator.comparing(
                    PassState.Tried::candidate,
                    Candidate.IN_TIME
                            .thenComparingDouble(Candidate::strength)
                            .thenComparingDouble(Candidate::dopplerHz))
            .thenComparingInt(tried -> tried.links().size());

    /** Keeps the candidates of a usual segment. */
    void keep(PassState state, Segment segment) {
        for (Candidate candidate : copies.isEmpty() ? List.<Candidate>of() : segment.ownCandidates()) {
            List<LinkProfile> links = segment.links().stream()
                    .filter(link -> link.user() == candidate.user())
                    .toList();
            add(state, new PassState.Tried(candidate, links, copies.reachSamples(candidate.user()) > 0));
        }
    }

    /** Keeps the copies among earlier passes' candidates. Those passes give up on some that still add to a pool. */
    void keepEarlier(PassState state, List<Candidate> candidates) {
        candidates.stream()
                .filter(candidate -> copies.reachSamples(candidate.user()) > 0)
                .forEach(copy -> add(state, new PassState.Tried(copy, List.of(), true)));
    }

    private static void add(PassState state, PassState.Tried tried) {
        state.tried.add(tried);
        state.tried.sort(IN_TIME);
    }

    /** Takes the retries that are complete out of the state. */
    List<Segment> takeComplete(PassState state, long horizon) {
        state.tried.removeIf(tried ->
                state.known.stream().anyMatch(packet -> copies.echoes().covers(packet, tried.candidate())));
        List<Segment> complete = new ArrayList<>();
        for (List<Candidate> due = due(state, horizon); !due.isEmpty(); due = due(state, horizon)) {
            List<Candidate> taken = due;
            state.tried.replaceAll(tried -> taken.contains(tried.candidate())
                    ? new PassState.Tried(tried.candidate(), tried.links(), false)
                    : tried);
            List<Candidate> own =
                    due.stream().filter(copy -> hasPartner(state, copy)).toList();
            if (!own.isEmpty()) {
                complete.add(retry(state, own));
            }
        }
        return complete;
    }

    /** The first candidates that wait, once no usual segment is still to come that could touch their retry. */
    private List<Candidate> due(PassState state, long horizon) {
        Optional<Candidate> first = waiting(state).findFirst();
        if (first.isEmpty()) {
            return List.of();
        }
        List<Candidate> due = waiting(state)
                .filter(copy -> copy.sample() <= lastCopyOf(first.get()))
                .toList();
        return due.stream().allMatch(copy -> endAfter(lastCopyOf(copy) + geometry.collisionSamples()) <= horizon)
                ? due
                : List.of();
    }

    private boolean hasPartner(PassState state, Candidate copy) {
        return Stream.concat(
                        state.tried.stream().map(PassState.Tried::candidate),
                        state.known.stream().map(DecodedPacket::candidate))
                .anyMatch(other -> copies.mayBeCopies(copy, other));
    }

    private Segment retry(PassState state, List<Candidate> own) {
        List<Candidate> pooled = state.tried.stream()
                .map(PassState.Tried::candidate)
                .filter(other -> own.stream().anyMatch(copy -> copy.equals(other) || copies.mayBeCopies(copy, other)))
                .toList();
        List<PassState.Tried> members = state.tried.stream()
                .filter(other -> pooled.stream().anyMatch(copy -> copy.collides(other.candidate(), geometry)))
                .toList();
        List<Candidate> candidates =
                members.stream().map(PassState.Tried::candidate).toList();
        long start = startBefore(candidates.get(0).sample());
        long coreEnd = own.stream().mapToLong(this::lastCopyOf).max().orElseThrow() + geometry.collisionSamples();
        long end = endAfter(coreEnd);
        List<DecodedPacket> known = state.known.stream()
                .filter(packet -> own.stream().anyMatch(copy -> copies.mayBeCopies(copy, packet.candidate()))
                        || (endAfter(packet.sample()) > start && geometry.spanStart(packet.sample()) < end))
                .sorted(Comparator.comparing(DecodedPacket::candidate, Candidate.IN_TIME))
                .toList();
        Map<Integer, List<LinkProfile>> links = new TreeMap<>();
        members.stream()
                .filter(member -> !member.links().isEmpty())
                .forEach(member -> links.put(member.candidate().user(), member.links()));
        return new Segment(
                new SampleRange(own.get(0).sample() - reachBack, coreEnd),
                start,
                state.baseband.slice(start, (int) (end - start)),
                candidates,
                known,
                links.values().stream().flatMap(List::stream).toList(),
                Segment.Turn.RETRY,
                Segment.UNLIMITED);
    }

    /** No segment still to come changes the baseband before this sample, be it a retry or not. */
    long settled(PassState state, long horizon) {
        return waiting(state).mapToLong(copy -> startBefore(copy.sample())).reduce(horizon, Math::min);
    }

    /** Drops the candidates that no retry can need. Returns the first sample that a segment may still need. */
    long forget(PassState state, long horizon) {
        long settled = settled(state, horizon);
        long firstCopy = state.tried.stream()
                .map(PassState.Tried::candidate)
                .filter(copy -> lastCopyOf(copy) >= settled)
                .mapToLong(Candidate::sample)
                .reduce(settled, Math::min);
        state.tried.removeIf(tried -> tried.candidate().sample() <= firstCopy - geometry.collisionSamples());
        return state.tried.isEmpty()
                ? horizon
                : Math.min(horizon, startBefore(state.tried.get(0).candidate().sample()));
    }

    /** Whether a retry may still need a packet, given what {@link #forget} returned. */
    boolean needs(DecodedPacket packet, long neededFrom) {
        return lastCopyOf(packet.candidate()) > neededFrom;
    }

    private static Stream<Candidate> waiting(PassState state) {
        return state.tried.stream().filter(PassState.Tried::waits).map(PassState.Tried::candidate);
    }

    private long lastCopyOf(Candidate copy) {
        return copy.sample() + copies.reachSamples(copy.user());
    }

    private long startBefore(long arrival) {
        return geometry.spanStart(arrival - reachBack);
    }

    private long endAfter(long arrival) {
        return geometry.spanEnd(arrival + copies.echoes().maxSamples());
    }
}
