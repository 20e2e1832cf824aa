package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.otolith.modem.detect.Detector;
import org.otolith.modem.detect.ExplainedPower;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;

/** The first half of a pass. It runs the detector, keeps one candidate for each packet, and sends out segments. */
final class Search {
    private static final Comparator<Candidate> BY_STRENGTH = Comparator.comparingDouble(Candidate::strength)
            .thenComparingLong(Candidate::sample)
            .thenComparingDouble(Candidate::dopplerHz);

    private final Geometry geometry;
    private final EchoRule echoes;
    private final Detector detector;
    private final Segmenter segmenter;

    /** Only the last pass makes any, since it can wait without delaying another. */
    private final CopyRetries retries;

    /** Whether the last pass needs this pass's candidates for its retries. */
    private final boolean feedsRetries;

    private final LinkLearner learner;
    private final boolean firstPass;

    /** After the last pass only an array or a report reads the baseband. */
    private final boolean searchedAgain;

    Search(Geometry geometry, CopyRule copies, Detector detector, LinkLearner learner, int pass, int passes) {
        echoes = copies.echoes();
        this.learner = learner;
        this.geometry = geometry;
        this.detector = detector;
        segmenter = new Segmenter(geometry, echoes, pass, passes, learner);
        retries =
                new CopyRetries(geometry, pass < passes ? new CopyRule(Map.of(), echoes) : copies, segmenter.reachBack);
        feedsRetries = pass < passes && !copies.isEmpty();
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
        boolean first = state.nextWindow == Long.MIN_VALUE;
        // A new stream starts just before its first sample, and a restore from another grid where all is decided.
        long from = Math.max(
                state.baseband.start() - geometry.packetSamples(), state.decided + detector.lagBehindSamples());
        state.nextWindow = Math.max(state.nextWindow, Math.floorDiv(from, hop));
        long windowsEnd =
                last ? state.baseband.end() : settled - detector.reads().to();
        for (; state.nextWindow * hop <= windowsEnd; state.nextWindow++) {
            search(state, state.nextWindow * hop, out);
        }
        long hitsEnd = state.nextWindow * hop - detector.lagBehindSamples();
        decide(state, last ? Long.MAX_VALUE : hitsEnd - geometry.samePacketSamples(), last ? Long.MAX_VALUE : hitsEnd);

        List<Segment> segments = new ArrayList<>(segmenter.takeComplete(state, last ? Long.MAX_VALUE : settled));
        segments.forEach(segment -> retries.keep(state, segment));
        long horizon = segmenter.horizon(state);
        segments.addAll(retries.takeComplete(state, horizon));
        List<Long> sent = new ArrayList<>();
        long sentEnd = state.forwarded;
        for (Segment segment : segments) {
            Ration ration = segment.retry() ? state.retryRation : state.ration;
            out.segment(ration.allow(segment, retries.copies().isEmpty() ? 1 : 2, geometry));
            if (feedsRetries || out.wantsResidual()) {
                state.clues.candidates().addAll(segment.ownCandidates());
            }
            sent.add(segment.name());
            sentEnd = Math.max(sentEnd, segment.start() + segment.samples().length());
        }
        long forwardTo = Math.max(sentEnd, horizon);
        boolean withSamples = searchedAgain || out.wantsResidual();
        // While candidates are kept, Cancel waits to hear that their failures are final.
        if (last || (withSamples && forwardTo > state.forwarded) || !sent.isEmpty() || !state.tried.isEmpty()) {
            out.baseband(state.forward(geometry, forwardTo, withSamples, sent, retries.settled(state, horizon), last));
        } else if (first) {
            // The next pass must hear of a stream at once, to start it with the link memory that it has now.
            out.baseband(state.emptyChunk(retries.settled(state, horizon)));
        }
        if (last) {
            learner.learnBefore(state.memory, Long.MAX_VALUE);
        } else {
            forget(state, retries.forget(state, horizon));
        }
    }

    /** Takes what an earlier pass's packets show of their links, for this pass, later ones and an array. */
    void remember(PassState state, List<Sounding> soundings, PassOutput out) {
        state.memory.waiting.addAll(soundings);
        if (searchedAgain || out.wantsResidual()) {
            state.unsent.addAll(soundings);
        }
    }

    /** Takes what the earlier passes have spent, for the same three. */
    void charge(PassState state, List<Charge> charges, PassOutput out) {
        state.ration.due.addAll(charges);
        state.retryRation.due.addAll(retries.copies().isEmpty() ? List.of() : charges);
        if (searchedAgain || out.wantsResidual()) {
            state.charges.addAll(charges);
        }
    }

    /** Takes the candidates of earlier passes, for this pass's retries or for a later stage. */
    void takeClues(PassState state, Clues clues, PassOutput out) {
        retries.keepEarlier(state, clues.candidates());
        if (feedsRetries || out.wantsResidual()) {
            state.clues.addAll(clues);
        }
    }

    private void search(PassState state, long position, PassOutput out) {
        // The order of the known packets depends on the chunks' sizes, and what the detector learns must not.
        state.known.stream()
                .filter(packet -> packet.sample() >= position && packet.sample() < position + detector.hopSamples())
                .sorted(Comparator.comparing(DecodedPacket::candidate, Candidate.IN_TIME))
                .forEachOrdered(packet -> detector.hear(packet, state.detector));
        if (firstPass) {
            ExplainedPower hits = searchedAgain ? new ExplainedPower.Uncancelled(state.hits) : ExplainedPower.NONE;
            state.hits.addAll(
                    detector.detectAlsoUnlisted(state.baseband, state.nextWindow, state.detector, hits, out::unlisted));
        } else if (state.unsettled.stream().anyMatch(arrival -> detector.dependsOn(arrival - position))) {
            state.hits.addAll(detector.detect(
                    state.baseband, state.nextWindow, state.detector, new ExplainedPower.Cancelled(state.known)));
        }
    }

    /** Promotes each hit before {@code until} that is its user's strongest nearby, and no packet already decoded. */
    private void decide(PassState state, long until, long hitsEnd) {
        List<Candidate> promoted = new ArrayList<>();
        for (Candidate hit : state.hits) {
            if (hit.sample() >= state.decided && hit.sample() < until && !promoted.contains(hit) && isNew(state, hit)) {
                promoted.add(hit);
            }
        }
        promoted.sort(Candidate.IN_TIME);
        state.candidates.addAll(promoted);
        // Only a hit has to wait for stronger ones; where there is none, the matter is settled at once.
        long decided = hitsEnd;
        for (Candidate hit : state.hits) {
            decided = hit.sample() >= until ? Math.min(decided, hit.sample()) : decided;
        }
        state.decided = Math.max(state.decided, decided);
        state.hits.removeIf(hit -> hit.sample() < until - geometry.samePacketSamples());
    }

    private boolean isNew(PassState state, Candidate hit) {
        return state.hits.stream().noneMatch(other -> echoes.covers(other, hit) && BY_STRENGTH.compare(other, hit) > 0)
                && state.known.stream().noneMatch(packet -> echoes.covers(packet, hit));
    }

    private void forget(PassState state, long horizon) {
        long nextRead =
                state.nextWindow * detector.hopSamples() + detector.reads().from();
        state.baseband.discardBefore(Math.min(horizon, nextRead));
        state.unsettled.removeIf(arrival -> geometry.spanEnd(arrival) <= nextRead);
        state.known.removeIf(
                p -> geometry.spanEnd(p.sample()) + echoes.maxSamples() <= horizon && !retries.needs(p, horizon));
        state.ration.settleBefore(horizon, geometry);
        state.retryRation.settleBefore(horizon, geometry);
        // Every segment that is still to come ends after this, and so would see these packets.
        learner.learnBefore(state.memory, state.decided);
        state.detector
                .memo
                .headMap(Math.floorDiv(nextRead, detector.hopSamples()))
                .clear();
    }
}
