package org.otolith.modem.joint;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.collision.LastTries;
import org.otolith.modem.collision.ResidualSearch;
import org.otolith.modem.collision.ResultBuilder;
import org.otolith.modem.collision.TrackAdmission;
import org.otolith.modem.combine.ArrayMatcher;
import org.otolith.modem.combine.ArrivalGrouper;
import org.otolith.modem.combine.ArrivalMatcher;
import org.otolith.modem.combine.CopyTrackMatcher;
import org.otolith.modem.combine.EchoMatcher;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.track.TrackSteps;

/**
 * The joint receiver's loop, over one segment for each hydrophone. A single hydrophone is a list of one. All
 * tracks of a segment share one residual, so each update of one track helps the others. Not thread-safe.
 *
 * <ol>
 *   <li>Sweep over the tracks I1 times. After each sweep, group the arrivals that are one transmission.
 *   <li>Search the residual, in which undecoded packets are softly cancelled too, for packets that were hidden.
 *   <li>When neither brings anything, try list decoding on what is still undecoded.
 *   <li>Repeat, up to I2 times, while anything changes.
 *   <li>Fit each packet that is left together with its neighbours. If one decodes, start again.
 * </ol>
 */
public final class JointDecoder implements SegmentDecoder {
    private final Iterations limits;
    private final TrackSteps steps;
    private final EchoRule echoes;
    private final CopyRule copies;
    private final TrackAdmission admission;
    private final ResidualSearch search;

    /** Makes a search for one user alone, which costs little and has a lower threshold. */
    private final IntFunction<ResidualSearch> searchFor;

    /**
     * One hydrophone's part of an array's window.
     *
     * @param segment its residual after its own passes. The core holds the arrivals that lie further than the array's
     *     delay from both ends, since only there is a match sure
     * @param lagSamples when the segment starts, on a clock that all members share
     * @param unsubtracted packets that the array decoded earlier, and that are still in the residual
     */
    public record Member(Segment segment, double lagSamples, List<DecodedPacket> unsubtracted) {}

    /** Takes a detector that it may share with the other stages of its thread. */
    public JointDecoder(ReceiverSettings settings, Kernels kernels, WeightedDetector detector) {
        limits = settings.iterations();
        steps = new TrackSteps(settings.profile(), kernels);
        echoes = EchoRule.of(settings);
        copies = CopyRule.of(settings);
        admission = new TrackAdmission(steps, echoes);
        search = new ResidualSearch(detector);
        searchFor = user -> new ResidualSearch(new WeightedDetector(settings.withUsers(List.of(user)), kernels));
    }

    public JointDecoder(ReceiverSettings settings, Kernels kernels) {
        this(settings, kernels, new WeightedDetector(settings, kernels));
    }

    @Override
    public SegmentResult decode(Segment segment) {
        Collision collision = admission.open(segment);
        return segment.retry()
                ? retry(collision)
                : decode(List.of(collision), List.of(), search::whereLoud).get(0);
    }

    private SegmentResult retry(Collision collision) {
        // A copy that is too faint to show in the power has escaped the passes' searches, and still adds to a pool.
        collision.sweep();
        collision.tracks().stream()
                .filter(track -> !track.decoded() && !track.group().isHopeless(track, steps.decoder))
                .map(track -> track.candidate.user())
                .filter(user -> copies.reachSamples(user) > 0)
                .distinct()
                .toList()
                .forEach(user ->
                        admission.admitDetected(collision, searchFor.apply(user).everywhere(collision)));
        SegmentResult result = decodeWithCopies(List.of(collision), List.of(), search::whereLoud)
                .get(0);
        // The usual segments have reported the failures, and no pass follows that could use a sounding or a better fit.
        List<Candidate> known =
                collision.segment.known().stream().map(DecodedPacket::candidate).toList();
        return new SegmentResult(result.name(), result.regenerated(), List.of(), List.of(), result.wrongFrames())
                .keeping(packet -> !known.contains(packet.candidate()));
    }

    /** Decodes an array's window, and returns a result for each member. */
    public List<SegmentResult> decodeTogether(List<Member> members, double maxDelaySamples) {
        List<ArrayMatcher.Member> opened = new ArrayList<>();
        for (Member member : members) {
            Collision collision = admission.open(member.segment);
            member.unsubtracted.forEach(packet -> admission.admitDecoded(collision, packet));
            // The passes hand on no candidates, so the array makes its own first search.
            collision.sweep();
            admission.admitDetected(collision, search.everywhere(collision));
            opened.add(new ArrayMatcher.Member(collision, member.lagSamples));
        }
        List<Collision> collisions =
                opened.stream().map(ArrayMatcher.Member::collision).toList();
        List<ArrivalMatcher> across = List.of(new ArrayMatcher(opened, maxDelaySamples, steps.geometry));
        if (copies.isEmpty()) {
            return decode(collisions, across, search::whereChanged);
        }
        // What decodes without its copies need not pass their stricter test.
        iterate(collisions, withEchoes(collisions, across), search::whereChanged);
        return decodeWithCopies(collisions, across, search::whereChanged);
    }

    private List<SegmentResult> decodeWithCopies(
            List<Collision> collisions, List<ArrivalMatcher> across, Function<Collision, List<Candidate>> hidden) {
        List<CopyTrackMatcher> own = collisions.stream()
                .map(collision -> new CopyTrackMatcher(collision, copies))
                .toList();
        List<SegmentResult> results =
                decode(collisions, Stream.concat(across.stream(), own.stream()).toList(), hidden);
        return IntStream.range(0, own.size())
                .mapToObj(i -> own.get(i).withoutLateEchoes(results.get(i)))
                .toList();
    }

    /** Takes the matchers besides those of echoes, and the search for hidden packets. */
    private List<SegmentResult> decode(
            List<Collision> collisions, List<ArrivalMatcher> further, Function<Collision, List<Candidate>> hidden) {
        List<ArrivalMatcher> matchers = withEchoes(collisions, further);
        do {
            iterate(collisions, matchers, hidden);
        } while (tryEach(collisions, LastTries::decodeSimultaneously));
        ArrivalGrouper.regroup(collisions, matchers);
        collisions.forEach(LastTries::correctLookAlikes);
        return collisions.stream()
                .map(collision -> new ResultBuilder(collision, echoes).build())
                .toList();
    }

    private List<ArrivalMatcher> withEchoes(List<Collision> collisions, List<ArrivalMatcher> further) {
        List<ArrivalMatcher> matchers = new ArrayList<>();
        collisions.forEach(collision -> matchers.add(new EchoMatcher(collision, admission, echoes, steps)));
        matchers.addAll(further);
        return matchers;
    }

    private void iterate(
            List<Collision> collisions, List<ArrivalMatcher> matchers, Function<Collision, List<Candidate>> hidden) {
        for (int round = 1; round <= limits.packet(); round++) {
            for (int sweep = 0; sweep < limits.turbo(); sweep++) {
                collisions.forEach(Collision::sweep);
                ArrivalGrouper.regroup(collisions, matchers);
            }
            boolean goesOn = round < limits.packet()
                    && (tryEach(collisions, collision -> admission.admitDetected(collision, hidden.apply(collision)))
                            || tryEach(collisions, Collision::isChanging));
            if (!goesOn && !tryEach(collisions, LastTries::decodeByList)) {
                break;
            }
        }
    }

    /** Returns whether the step was true for any. Unlike a stream's {@code anyMatch}, it does not stop there. */
    private static boolean tryEach(List<Collision> collisions, Predicate<Collision> step) {
        boolean any = false;
        for (Collision collision : collisions) {
            any |= step.test(collision);
        }
        return any;
    }
}
