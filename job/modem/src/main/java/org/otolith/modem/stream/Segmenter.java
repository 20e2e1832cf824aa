package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;

/**
 * Groups candidates that collide into segments. Under heavy load each packet overlaps the next without end, so a long
 * chain is split at the points of a grid, into segments that overlap. Each pass shifts the grid. So a packet that
 * failed beside a split gets another try away from one.
 */
final class Segmenter {
    /** The grid's spacing in packets. Longer segments repeat less work and cost delay and state. */
    private static final int GRID_PACKETS = 8;

    /** The same in the longest echo's delays, if that is more. */
    private static final int GRID_ECHOES = 3;

    /** Steps by the golden ratio keep any number of passes' splits well apart. */
    private static final double GRID_SHIFT_PER_PASS = 0.618;

    /** Of the distance at which packets collide. More finds hidden packets further out, and lengthens every segment. */
    private static final double MARGIN_SHARE = 0.5;

    /** Of the grid's spacing. More spares the work of short segments, and makes the longest longer. */
    private static final double SHORTEST_SEGMENT_SHARE = 0.5;

    private final Geometry geometry;
    private final LinkLearner learner;
    private final Segment.Turn turn;
    private final long gridSamples;
    private final long gridOffset;

    /** Candidates closer than this share a segment, since they collide or one may be the other's echo. */
    private final int chainSamples;

    private final int echoReach;

    /** Room for packets that a decoder finds only once it has cancelled the candidates. */
    private final int margin;

    /** The same before the first candidate. A later pass takes in all packets that disturb it, to fit them again. */
    final int reachBack;

    Segmenter(Geometry geometry, EchoRule echoes, int pass, int passes, LinkLearner learner) {
        turn = pass < passes ? Segment.Turn.EARLY : Segment.Turn.LAST;
        this.learner = learner;
        this.geometry = geometry;
        gridSamples = gridSamples(geometry, echoes);
        gridOffset = (long) (gridSamples * GRID_SHIFT_PER_PASS * (pass - 1));
        echoReach = echoes.maxSamples();
        chainSamples = Math.max(geometry.collisionSamples(), echoReach);
        margin = (int) (MARGIN_SHARE * geometry.collisionSamples());
        reachBack = pass == 1 ? margin : geometry.collisionSamples();
    }

    static long gridSamples(Geometry geometry, EchoRule echoes) {
        return Math.max((long) GRID_PACKETS * geometry.packetSamples(), (long) GRID_ECHOES * echoes.maxSamples());
    }

    /** Takes the complete segments out of the state. The baseband is final before {@code settled}. */
    List<Segment> takeComplete(PassState state, long settled) {
        List<Segment> complete = new ArrayList<>();
        for (Optional<Segment> next = next(state, settled); next.isPresent(); next = next(state, settled)) {
            complete.add(next.get());
        }
        return complete;
    }

    private Optional<Segment> next(PassState state, long settled) {
        List<Candidate> waiting = state.candidates.stream()
                .filter(c -> c.sample() >= state.coreEnd)
                .toList();
        if (waiting.isEmpty()) {
            return Optional.empty();
        }
        long from = state.split
                ? state.coreEnd
                : Math.max(state.coreEnd, waiting.get(0).sample() - margin);
        long splitAt =
                firstGridPoint(Math.max(from, waiting.get(0).sample()) + (long) (SHORTEST_SEGMENT_SHARE * gridSamples));
        long last = waiting.get(0).sample();
        boolean split = false;
        for (int i = 1; i < waiting.size() && !split && waiting.get(i).sample() - last < chainSamples; i++) {
            split = waiting.get(i).sample() >= splitAt;
            last = split ? last : waiting.get(i).sample();
        }
        SampleRange core = new SampleRange(from, split ? splitAt : last + margin);
        long membersEnd = (split ? splitAt : last) + chainSamples;
        if (state.decided < membersEnd) {
            return Optional.empty();
        }
        List<Candidate> members =
                state.candidates.stream().filter(c -> c.sample() < membersEnd).toList();
        long start = geometry.spanStart(members.get(0).sample() - reachBack);
        long end = geometry.spanEnd(members.get(members.size() - 1).sample() + Math.max(margin, echoReach));
        if (settled < end) {
            return Optional.empty();
        }
        state.coreEnd = core.to();
        state.split = split;
        long keepFrom = split ? splitAt - chainSamples : core.to();
        state.candidates.removeIf(c -> c.sample() < keepFrom);
        List<DecodedPacket> known = state.known.stream()
                .filter(p -> geometry.spanStart(p.sample()) < end && geometry.spanEnd(p.sample()) + echoReach > start)
                .sorted(Comparator.comparing(DecodedPacket::candidate, Candidate.IN_TIME))
                .toList();
        learner.learnBefore(state.memory, end + geometry.leadSamples());
        return Optional.of(new Segment(
                core,
                start,
                state.baseband.slice(start, (int) (end - start)),
                members,
                known,
                LinkLearner.trusted(state.memory),
                turn,
                Segment.UNLIMITED));
    }

    /** No segment still to come starts before this sample. */
    long horizon(PassState state) {
        return geometry.spanStart(
                        state.candidates.isEmpty()
                                ? state.decided
                                : state.candidates.get(0).sample())
                - reachBack;
    }

    private long firstGridPoint(long sample) {
        return sample + Math.floorMod(gridOffset - sample, gridSamples);
    }
}
