package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.Track;
import org.otolith.modem.waveform.Payload;

/**
 * Matches the tracks that are one packet at several hydrophones. Time alone is not enough, since a user may send again
 * within the array's delay. So tracks are matched by how well their soft values agree. Two packets that differ in a few
 * bits agree nearly as well. So for each user and pair of hydrophones, only matches at the delay that fits best are
 * kept. The tracks of a deaf or jammed hydrophone agree with no others, and are left out.
 */
public final class ArrayMatcher implements ArrivalMatcher {
    /** A pair of decoded tracks counts this many times over. Less lets many undecoded look-alikes outvote it. */
    private static final double DECODED_PAIR_VOTES = 10;

    /** Near the window's ends a long delay has fewer pairs than a short one, so pairs there only break ties. */
    private static final double EDGE_VOTE = 1e-3;

    private final List<Member> members;
    private final double maxDelaySamples;
    private final Geometry geometry;

    /**
     * One hydrophone's tracks. The core of its segment holds the arrivals whose partners all lie in the window.
     *
     * @param lagSamples when the segment starts, on a clock that all members share
     */
    public record Member(Collision collision, double lagSamples) {}

    /** A track, its member's index, and its arrival on the shared clock. */
    private record Placed(Track track, int member, double atSamples, boolean inCore) {
        int user() {
            return track.candidate.user();
        }
    }

    private record Pair(Placed first, Placed second, double agreement) {
        double delaySamples() {
            return second.atSamples - first.atSamples;
        }

        /** Two decoded tracks say for certain whether they are alike. */
        double vote() {
            Payload payload = first.track.symbols.payload();
            double weight = first.inCore ? agreement : EDGE_VOTE * agreement;
            if (payload == null || !second.track.decoded()) {
                return weight;
            }
            return (payload.equals(second.track.symbols.payload()) ? weight : -weight) * DECODED_PAIR_VOTES;
        }

        List<Integer> userAndMembers() {
            return List.of(first.user(), first.member, second.member);
        }
    }

    /**
     * Tracks that are one packet, with a summary of them. The pairs grow with the square of the members, and nearly all
     * lie in one group already. So a pair is judged by the summaries, and not track by track.
     */
    private record Group(
            List<Placed> tracks, BitSet members, @Nullable Payload payload, double from, double to) {
        static Group of(Placed placed) {
            BitSet members = new BitSet();
            members.set(placed.member);
            return new Group(
                    List.of(placed), members, placed.track.symbols.payload(), placed.atSamples, placed.atSamples);
        }

        boolean isOnePacketWith(Group other, double maxDelaySamples) {
            return !members.intersects(other.members)
                    && (payload == null || other.payload == null || payload.equals(other.payload))
                    && Math.max(to, other.to) - Math.min(from, other.from) <= maxDelaySamples;
        }

        Group plus(Group other) {
            BitSet both = (BitSet) members.clone();
            both.or(other.members);
            return new Group(
                    Stream.concat(tracks.stream(), other.tracks.stream()).toList(),
                    both,
                    payload == null ? other.payload : payload,
                    Math.min(from, other.from),
                    Math.max(to, other.to));
        }
    }

    public ArrayMatcher(List<Member> members, double maxDelaySamples, Geometry geometry) {
        this.members = members;
        this.geometry = geometry;
        this.maxDelaySamples = maxDelaySamples + geometry.timingSlackSamples();
    }

    @Override
    public void match(Matches out) {
        List<Placed> tracks = placed();
        Collection<List<Pair>> pairs = agreeingPairs(tracks).stream()
                .collect(Collectors.groupingBy(Pair::userAndMembers, LinkedHashMap::new, Collectors.toList()))
                .values();
        pairs.forEach(rivals -> reportLookAlikes(rivals, out));
        for (List<Placed> group : group(tracks, pairs.stream().flatMap(this::atBestDelay))) {
            for (Placed placed : group) {
                if (!placed.track.decoded()) {
                    Collision collision = members.get(placed.member).collision;
                    likeliestPayload(placed, placed.track.hasLookAlikes ? tracks : group)
                            .ifPresent(payload -> out.decodedAs(collision, placed.track, payload));
                }
            }
            out.together(group.stream().map(Placed::track).toList());
        }
    }

    private List<Placed> placed() {
        List<Placed> tracks = new ArrayList<>();
        for (int index = 0; index < members.size(); index++) {
            Member member = members.get(index);
            Segment segment = member.collision.segment;
            for (Track track : member.collision.tracks()) {
                long sample = track.candidate.sample();
                // A predicted echo joins through the track that predicts it.
                if (!(track.origin instanceof Track.Predicted)) {
                    tracks.add(new Placed(
                            track,
                            index,
                            sample - segment.start() + member.lagSamples,
                            segment.core().contains(sample)));
                }
            }
        }
        return tracks;
    }

    /** Only of users that still have an undecoded track. */
    private List<Pair> agreeingPairs(List<Placed> tracks) {
        List<Pair> pairs = new ArrayList<>();
        for (List<Placed> own : tracks.stream()
                .collect(Collectors.groupingBy(Placed::user, TreeMap::new, Collectors.toList()))
                .values()) {
            if (own.stream().allMatch(placed -> placed.track.decoded())) {
                continue;
            }
            for (Placed first : own) {
                if (!first.track.decoded()) {
                    members.get(first.member).collision.work.count(WorkMeter.Step.MATCH, own.size());
                }
                for (Placed second : own) {
                    double agreement = first.member < second.member ? agreement(first, second) : 0;
                    if (agreement > MIN_AGREEMENT) {
                        pairs.add(new Pair(first, second, agreement));
                    }
                }
            }
        }
        return pairs;
    }

    /**
     * Takes the pairs of one user at two hydrophones. A track that pairs with two packets cannot tell which is right.
     */
    private void reportLookAlikes(List<Pair> rivals, Matches out) {
        for (Pair pair : rivals) {
            if (rivals.stream()
                    .anyMatch(other ->
                            isSamePacket(other.first, pair.first) != isSamePacket(other.second, pair.second))) {
                out.hasLookAlike(pair.first.track);
                out.hasLookAlike(pair.second.track);
            }
        }
    }

    private boolean isSamePacket(Placed a, Placed b) {
        return a.track.candidate.isSamePacketAs(b.track.candidate, geometry);
    }

    private Stream<Pair> atBestDelay(List<Pair> rivals) {
        Function<Pair, Stream<Pair>> atSameDelay = pair -> rivals.stream()
                .filter(other -> Math.abs(other.delaySamples() - pair.delaySamples()) <= geometry.timingSlackSamples());
        if (rivals.size() == 1) {
            return rivals.stream();
        }
        return atSameDelay.apply(Collections.max(
                rivals,
                Comparator.comparingDouble(
                        pair -> atSameDelay.apply(pair).mapToDouble(Pair::vote).sum())));
    }

    /** Joins pairs, the best first. Every track ends in one group, and no group has two of one hydrophone. */
    private List<List<Placed>> group(List<Placed> tracks, Stream<Pair> pairs) {
        Map<Track, Group> groups = new LinkedHashMap<>();
        tracks.forEach(placed -> groups.put(placed.track, Group.of(placed)));
        pairs.sorted(Comparator.comparingDouble(pair -> -pair.agreement)).forEachOrdered(pair -> {
            Group first = Objects.requireNonNull(groups.get(pair.first.track));
            Group second = Objects.requireNonNull(groups.get(pair.second.track));
            if (first.isOnePacketWith(second, maxDelaySamples)) {
                Group joined = first.plus(second);
                joined.tracks.forEach(placed -> groups.put(placed.track, joined));
            }
        });
        // Each group is listed once, where its first track stands.
        Set<Group> listed = Collections.newSetFromMap(new IdentityHashMap<>());
        return groups.values().stream().filter(listed::add).map(Group::tracks).toList();
    }

    /** Of the user's payloads that have decoded at other hydrophones, the one that fits an undecoded track best. */
    private Optional<Payload> likeliestPayload(Placed undecoded, List<Placed> others) {
        return others.stream()
                .filter(other -> other.track.decoded() && other.user() == undecoded.user())
                .filter(other -> other.member != undecoded.member && agreement(undecoded, other) > MIN_AGREEMENT)
                .max(Comparator.comparingDouble(other -> agreement(undecoded, other)))
                .map(other -> other.track.symbols.payload());
    }

    /** Tracks that lie further apart than the array's delay do not agree at all. */
    private double agreement(Placed a, Placed b) {
        if (Math.abs(a.atSamples - b.atSamples) > maxDelaySamples) {
            return 0;
        }
        // Most of a large array has decoded already, and equal payloads agree in every symbol.
        Payload payload = a.track.symbols.payload();
        return payload != null && payload.equals(b.track.symbols.payload())
                ? Math.sqrt(geometry.symbols())
                : ArrivalMatcher.agreement(a.track.data(), b.track.data());
    }
}
