package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.Detector;
import org.otolith.modem.receive.Geometry;
import org.otolith.modem.receive.Segment;

/** The first half of a pass: detects, makes one candidate of each packet, and sends out segments and baseband. */
final class Search {
    private static final Comparator<Candidate> BY_STRENGTH = Comparator.comparingDouble(Candidate::strength)
            .thenComparingLong(Candidate::sample)
            .thenComparingDouble(Candidate::dopplerHz);

    private final Geometry geometry;
    private final Detector detector;
    private final Segmenter segmenter;
    private final boolean firstPass;

    /** After the last pass only an array or a report reads the baseband. */
    private final boolean searchedAgain;

    Search(Geometry geometry, Detector detector, int pass, int passes) {
        this.geometry = geometry;
        this.detector = detector;
        segmenter = new Segmenter(geometry, pass);
        firstPass = pass == 1;
        searchedAgain = pass < passes;
    }

    /**
     * Does all that the baseband allows so far.
     *
     * @param settled the baseband is final before this sample
     * @param last whether the stream has ended, with silence after it
     */
    void advance(PassState state, long settled, boolean last, PassOutput out) {
        long hop = detector.hopSamples();
        if (state.nextWindow == Long.MIN_VALUE) {
            state.nextWindow = Math.floorDiv(state.baseband.start() - geometry.packetSamples(), hop);
        }
        long windowsEnd =
                last ? state.baseband.end() : settled - detector.reads().to();
        for (; state.nextWindow * hop <= windowsEnd; state.nextWindow++) {
            if (needsSearch(state, state.nextWindow * hop)) {
                for (Candidate hit : detector.detect(state.baseband, state.nextWindow, state.memo)) {
                    state.hits.add(hit);
                    state.lastHit = Math.max(state.lastHit, hit.sample());
                }
            }
        }
        long hitsEnd = state.nextWindow * hop - detector.lagBehindSamples();
        decide(state, last ? Long.MAX_VALUE : hitsEnd - geometry.samePacketSamples(), last ? Long.MAX_VALUE : hitsEnd);

        List<Long> sent = new ArrayList<>();
        long sentEnd = state.forwarded;
        for (Segment segment : segmenter.takeComplete(state, last ? Long.MAX_VALUE : settled)) {
            out.segment(segment);
            sent.add(segment.core().from());
            sentEnd = Math.max(sentEnd, segment.start() + segment.samples().length());
        }
        long horizon = segmenter.horizon(state);
        long forwardTo = Math.max(sentEnd, horizon);
        boolean withSamples = searchedAgain || out.wantsResidual();
        if (last || (withSamples && forwardTo > state.forwarded) || !sent.isEmpty()) {
            out.baseband(state.forward(geometry, forwardTo, withSamples).chunk(sent, horizon, last));
        }
        if (!last) {
            forget(state, horizon);
        }
    }

    private boolean needsSearch(PassState state, long position) {
        if (!firstPass) {
            return state.unsettled.stream().anyMatch(arrival -> detector.dependsOn(arrival - position));
        }
        // A train of packets at one level looks quiet, so it is followed from its first.
        return state.lastHit > position - geometry.collisionSamples()
                || !detector.isQuiet(state.baseband, state.nextWindow);
    }

    /** Promotes each hit before {@code until} that is its user's strongest nearby, and no packet already decoded. */
    private void decide(PassState state, long until, long hitsEnd) {
        state.hits.stream()
                .filter(hit -> hit.sample() >= state.decided && hit.sample() < until)
                .filter(hit -> state.hits.stream()
                        .noneMatch(other -> other.coincides(hit, geometry) && BY_STRENGTH.compare(other, hit) > 0))
                .filter(hit -> state.known.stream().noneMatch(p -> p.candidate().coincides(hit, geometry)))
                .distinct()
                .sorted(Candidate.IN_TIME)
                .forEach(state.candidates::add);
        // Only a hit has to wait for stronger ones; where there is none, the matter is settled at once.
        state.decided = hitsEnd;
        for (Candidate hit : state.hits) {
            state.decided = hit.sample() >= until ? Math.min(state.decided, hit.sample()) : state.decided;
        }
        state.hits.removeIf(hit -> hit.sample() < until - geometry.samePacketSamples());
    }

    private void forget(PassState state, long horizon) {
        long nextRead =
                state.nextWindow * detector.hopSamples() + detector.reads().from();
        state.baseband.discardBefore(Math.min(horizon, nextRead));
        state.unsettled.removeIf(arrival -> geometry.spanEnd(arrival) <= nextRead);
        state.known.removeIf(p -> geometry.spanEnd(p.sample()) <= horizon);
        state.memo.headMap(Math.floorDiv(nextRead, detector.hopSamples())).clear();
    }
}
