package org.otolith.modem.joint;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.combine.ArrayMatcher;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Iterations;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.track.ArrivalGroup;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;

/**
 * Decodes what several hydrophones' own passes have left of one span of time. It is the {@link JointDecoder}'s loop at
 * each of them, with one more step after every sweep:
 *
 * <ol>
 *   <li>Match the tracks that are one packet.
 *   <li>Where one of them has decoded, the others take its payload and are cancelled.
 *   <li>Where none has, they sum their soft values, both to decode and to cancel softly.
 * </ol>
 *
 * <p>A deaf or jammed hydrophone's tracks agree with nobody's, and so count for nothing. Not thread-safe.
 */
public final class ArrayDecoder {
    private final TrackSteps steps;
    private final WeightedDetector detector;
    private final Iterations limits;
    private final EchoRule echoes;
    private long wrongFrames;

    /**
     * One hydrophone's part.
     *
     * @param segment its residual, with the packets that it has decoded and subtracted
     * @param lagSamples when the segment starts, on a clock that all share
     * @param unsubtracted packets that the array decoded earlier, and that are still in the residual
     */
    public record Member(Segment segment, double lagSamples, List<DecodedPacket> unsubtracted) {}

    public ArrayDecoder(ReceiverSettings settings, Kernels kernels) {
        steps = new TrackSteps(settings.profile(), kernels);
        detector = new WeightedDetector(settings, kernels);
        limits = settings.iterations();
        echoes = EchoRule.of(settings);
    }

    /**
     * For each member, the packets that it has only with the array's help.
     *
     * @param inner the arrivals, from the span's start, that lie further than the delay from both its ends. Only there
     *     is a match sure, so only those are returned
     */
    public List<List<DecodedPacket>> decode(List<Member> members, double maxDelaySamples, SampleRange inner) {
        ArrayMatcher matcher = new ArrayMatcher(steps.geometry, maxDelaySamples, inner);
        List<Collision> collisions = members.stream().map(this::open).toList();
        for (int round = 1; round <= limits.packet(); round++) {
            for (int sweep = 0; sweep < limits.turbo(); sweep++) {
                collisions.forEach(Collision::sweep);
                share(members, collisions, matcher);
            }
            boolean goesOn = round < limits.packet()
                    && (any(collisions, Collision::searchMoved) || any(collisions, Collision::isRestless));
            if (!goesOn && !any(collisions, Collision::lastTry)) {
                break;
            }
        }
        share(members, collisions, matcher);
        collisions.forEach(
                collision -> collision.tracks().forEach(track -> wrongFrames += track.symbols.wrongFrames.size()));
        return IntStream.range(0, members.size())
                .mapToObj(member -> collisions.get(member).findings().newPackets().stream()
                        .filter(packet -> inner.contains(
                                packet.sample() - members.get(member).segment.start()))
                        .toList())
                .toList();
    }

    /** How many frames have so far passed every test but the CRC. */
    public long wrongFrames() {
        return wrongFrames;
    }

    private Collision open(Member member) {
        Collision collision = new Collision(member.segment, steps, detector, echoes);
        member.unsubtracted.forEach(collision::admitDecoded);
        collision.sweep();
        collision.searchAll();
        return collision;
    }

    /** Unlike a stream's own {@code anyMatch}, it tries every one. */
    private static boolean any(List<Collision> collisions, Predicate<Collision> step) {
        boolean any = false;
        for (Collision collision : collisions) {
            any |= step.test(collision);
        }
        return any;
    }

    private static List<ArrayMatcher.Placed> placed(List<Member> members, List<Collision> collisions) {
        List<ArrayMatcher.Placed> tracks = new ArrayList<>();
        for (int member = 0; member < members.size(); member++) {
            for (Track track : collisions.get(member).tracks()) {
                tracks.add(new ArrayMatcher.Placed(
                        member,
                        track,
                        track.candidate.sample()
                                - members.get(member).segment.start()
                                + members.get(member).lagSamples));
            }
        }
        return tracks;
    }

    private static void share(List<Member> members, List<Collision> collisions, ArrayMatcher matcher) {
        List<ArrayMatcher.Placed> tracks = placed(members, collisions);
        for (List<ArrayMatcher.Placed> group : matcher.group(tracks)) {
            for (ArrayMatcher.Placed placed : group) {
                if (!placed.track().decoded()) {
                    matcher.likeliest(placed, placed.track().alliance.hasLookAlikes ? tracks : group)
                            .ifPresent(
                                    payload -> collisions.get(placed.member()).adopt(placed.track(), payload));
                }
            }
            ArrivalGroup.join(group.stream()
                    .map(ArrayMatcher.Placed::track)
                    .filter(track -> !track.decoded())
                    .toList());
        }
    }
}
