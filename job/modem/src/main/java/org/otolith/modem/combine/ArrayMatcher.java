package org.otolith.modem.combine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.ArrivalGroup;
import org.otolith.modem.track.Track;
import org.otolith.modem.waveform.Payload;

/**
 * Finds the tracks that are one packet at several hydrophones. Time alone cannot tell, since a user may send again
 * within the array's delay; so tracks are matched by how their soft values agree. Packets that differ in a few bits
 * agree nearly as well, so for each user and pair of hydrophones, only the one delay that fits best counts.
 */
public final class ArrayMatcher {
    /** A pair of decoded tracks counts this many times over. Less lets a crowd of open look-alikes outvote it. */
    private static final double DECODED_PAIR_VOTES = 10;

    /** Near the span's ends a long delay has fewer pairs than a short one, so those only break ties. */
    private static final double EDGE_VOTE = 1e-3;

    private final double maxDelaySamples;

    /** The arrivals whose partners all lie in the span, whatever the delay. */
    private final SampleRange inner;

    private final double slackSamples;

    /**
     * A track at one hydrophone.
     *
     * @param member the hydrophone's index
     * @param track the track
     * @param at its arrival in samples, on a clock that all share
     */
    public record Placed(int member, Track track, double at) {}

    private record Pair(Placed first, Placed second, double agreement) {
        double delay() {
            return second.at - first.at;
        }

        /** Two decoded tracks say for certain whether they are alike. */
        double weight() {
            Payload payload = first.track.symbols.payload();
            if (payload == null || !second.track.decoded()) {
                return agreement;
            }
            return (payload.equals(second.track.symbols.payload()) ? DECODED_PAIR_VOTES : -DECODED_PAIR_VOTES)
                    * agreement;
        }

        List<Integer> link() {
            return List.of(first.track.candidate.user(), first.member, second.member);
        }
    }

    public ArrayMatcher(Geometry geometry, double maxDelaySamples, SampleRange inner) {
        this.inner = inner;
        slackSamples = geometry.timingSlackSamples();
        this.maxDelaySamples = maxDelaySamples + slackSamples;
    }

    /**
     * Every track is in one group, and no group has two of one hydrophone. Takes tracks in the order of their members.
     */
    public List<List<Placed>> group(List<Placed> tracks) {
        Map<Placed, List<Placed>> groups = new LinkedHashMap<>();
        tracks.forEach(placed -> groups.put(placed, List.of(placed)));
        List<Pair> pairs = pairs(tracks).stream()
                .collect(Collectors.groupingBy(Pair::link, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(this::atBestDelay)
                .sorted(Comparator.comparingDouble(pair -> -pair.agreement))
                .toList();
        for (Pair pair : pairs) {
            List<Placed> joined = Stream.of(pair.first, pair.second)
                    .flatMap(placed -> groups.getOrDefault(placed, List.of()).stream())
                    .toList();
            if (isOnePacket(joined)) {
                joined.forEach(placed -> groups.put(placed, joined));
            }
        }
        return groups.values().stream().distinct().toList();
    }

    /** Of the user's payloads that have decoded in reach of an open track, the one that fits it best. */
    public Optional<Payload> likeliest(Placed open, List<Placed> tracks) {
        return tracks.stream()
                .filter(placed ->
                        placed.track.decoded() && placed.track.candidate.user() == open.track.candidate.user())
                .filter(placed -> placed.member != open.member
                        && Math.abs(placed.at - open.at) <= maxDelaySamples
                        && agree(open.track, placed.track))
                .max(Comparator.comparingDouble(placed -> agreement(open.track, placed.track)))
                .map(placed -> placed.track.symbols.payload());
    }

    private static void markLookAlikes(List<Pair> link) {
        for (Pair pair : link) {
            if (link.stream().anyMatch(other -> other.first.equals(pair.first) != other.second.equals(pair.second))) {
                pair.first.track.alliance.hasLookAlikes = true;
                pair.second.track.alliance.hasLookAlikes = true;
            }
        }
    }

    private static boolean agree(Track a, Track b) {
        return agreement(a, b) > ArrivalGroup.MIN_AGREEMENT;
    }

    private List<Pair> pairs(List<Placed> tracks) {
        Set<Integer> openUsers = tracks.stream()
                .filter(placed -> !placed.track.decoded())
                .map(placed -> placed.track.candidate.user())
                .collect(Collectors.toSet());
        List<Pair> pairs = new ArrayList<>();
        for (int user : new TreeSet<>(openUsers)) {
            List<Placed> own = tracks.stream()
                    .filter(placed -> placed.track.candidate.user() == user)
                    .toList();
            for (Placed first : own) {
                for (Placed second : own) {
                    double agreement = first.member < second.member && Math.abs(second.at - first.at) <= maxDelaySamples
                            ? agreement(first.track, second.track)
                            : 0;
                    if (agreement > ArrivalGroup.MIN_AGREEMENT) {
                        pairs.add(new Pair(first, second, agreement));
                    }
                }
            }
        }
        return pairs;
    }

    private Stream<Pair> atBestDelay(List<Pair> pairs) {
        markLookAlikes(pairs);
        Function<Pair, Stream<Pair>> alike =
                pair -> pairs.stream().filter(other -> Math.abs(other.delay() - pair.delay()) <= slackSamples);
        ToDoubleFunction<Pair> vote = pair -> pair.weight() * (inner.contains((long) pair.first.at) ? 1 : EDGE_VOTE);
        return alike.apply(Collections.max(
                pairs,
                Comparator.comparingDouble(
                        pair -> alike.apply(pair).mapToDouble(vote).sum())));
    }

    private boolean isOnePacket(List<Placed> group) {
        DoubleSummaryStatistics times = group.stream().mapToDouble(Placed::at).summaryStatistics();
        return group.stream().map(Placed::member).distinct().count() == group.size()
                && group.stream()
                                .map(placed -> placed.track.symbols.payload())
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        <= 1
                && times.getMax() - times.getMin() <= maxDelaySamples;
    }

    private static double agreement(Track a, Track b) {
        return ArrivalGroup.agreement(a.data(), b.data());
    }
}
