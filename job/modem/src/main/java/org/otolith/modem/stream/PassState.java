package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.detect.DetectorMemory;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.link.LinkMemory;
import org.otolith.modem.link.LinkProfile;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.Geometry;

/** What one pass remembers of one hydrophone. The fields are open so that a driver can store and restore them. */
public final class PassState {
    /** The samples that a window, a segment or the next stage still needs. */
    public final Baseband baseband;

    /** Decoded packets that are already subtracted from the baseband. */
    public final List<DecodedPacket> known = new ArrayList<>();

    /** Where a later pass searches: the arrivals of packets that were just subtracted, and of failed candidates. */
    public final List<Long> unsettled = new ArrayList<>();

    /** What the detector reported, before neighbouring windows' reports of one packet are merged. */
    public final List<Candidate> hits = new ArrayList<>();

    /** Candidates in time order, until no segment needs them. */
    public final List<Candidate> candidates = new ArrayList<>();

    /** In the last pass, candidates that a segment has had and a retry may need, in time order. */
    public final List<Tried> tried = new ArrayList<>();

    /** After the last pass, its failed candidates that a retry may yet decode. */
    public final List<Candidate> failed = new ArrayList<>();

    /** What the earlier passes' packets have shown of the links. */
    public final LinkMemory memory = new LinkMemory();

    /** Soundings that the next pass has yet to get. */
    public final List<Sounding> unsent = new ArrayList<>();

    /** Clues that the next stage has yet to get. */
    public final Clues clues = Clues.none();

    /** Charges that the next stage has yet to get. */
    public final List<Charge> charges = new ArrayList<>();

    public final Ration ration = new Ration();

    /** Retries have their own account, since their order among the other segments depends on the chunks' sizes. */
    public final Ration retryRation = new Ration();

    public final DetectorMemory detector = new DetectorMemory();

    /** No window of the detector's grid before this one is still to be searched. */
    public long nextWindow = Long.MIN_VALUE;

    /** Every candidate before this sample is known. */
    public long decided = Long.MIN_VALUE;

    /** The end of the last segment's core. */
    public long coreEnd = Long.MIN_VALUE;

    /** Whether that core ended where a long chain of collisions was split. */
    public boolean split;

    /** The next stage has the baseband before this sample. */
    public long forwarded;

    /** The next stage has the known packets whose spans start before this sample. */
    public long knownForwarded = Long.MIN_VALUE;

    /**
     * A candidate that is kept for a retry.
     *
     * @param links its user's link memory, as its segment had it; none if only an earlier pass found it
     * @param waits whether it may be a copy, and its retry is still to come
     */
    public record Tried(Candidate candidate, List<LinkProfile> links, boolean waits) {}

    public PassState(Baseband baseband) {
        this.baseband = baseband;
        forwarded = baseband.start();
    }

    /** Takes out a chunk with all that the next stage lacks before {@code to}. */
    BasebandChunk forward(
            Geometry geometry, long to, boolean withSamples, List<Long> segments, long settled, boolean last) {
        List<DecodedPacket> packets = known.stream()
                .filter(p -> geometry.spanStart(p.sample()) >= knownForwarded)
                .filter(p -> geometry.spanStart(p.sample()) < to)
                .toList();
        long start = forwarded;
        forwarded = Math.min(to, baseband.end());
        knownForwarded = to;
        List<Sounding> soundings = List.copyOf(unsent);
        unsent.clear();
        List<Charge> reached =
                charges.stream().filter(charge -> charge.sample() < to).toList();
        charges.removeIf(charge -> charge.sample() < to);
        ComplexArray samples = baseband.slice(start, withSamples ? (int) (forwarded - start) : 0);
        return new BasebandChunk(start, samples, packets, soundings, clues.drain(), reached, segments, settled, last);
    }

    /** A chunk that takes nothing out. */
    BasebandChunk emptyChunk(long settled) {
        return new BasebandChunk(
                forwarded,
                new ComplexArray(0),
                List.of(),
                List.of(),
                Clues.none(),
                List.of(),
                List.of(),
                settled,
                false);
    }

    /** A state that goes on from here by itself. */
    public PassState copy() {
        PassState copy = new PassState(new Baseband(baseband.start(), baseband.held()));
        copy.memory.addAll(memory);
        copy.unsent.addAll(unsent);
        copy.clues.addAll(clues);
        copy.charges.addAll(charges);
        copy.ration.setTo(ration);
        copy.retryRation.setTo(retryRation);
        copy.known.addAll(known);
        copy.unsettled.addAll(unsettled);
        copy.hits.addAll(hits);
        copy.candidates.addAll(candidates);
        copy.tried.addAll(tried);
        copy.failed.addAll(failed);
        copy.nextWindow = nextWindow;
        copy.detector.lastHit = detector.lastHit;
        copy.detector.quietPowers.addAll(detector.quietPowers);
        copy.detector.heard.or(detector.heard);
        copy.detector.movingHz.putAll(detector.movingHz);
        copy.detector.residueShare = detector.residueShare;
        copy.decided = decided;
        copy.coreEnd = coreEnd;
        copy.split = split;
        copy.forwarded = forwarded;
        copy.knownForwarded = knownForwarded;
        return copy;
    }

    /** The state of a stream that begins at this baseband sample. */
    public static PassState startingAt(long sample) {
        return new PassState(new Baseband(sample, new ComplexArray(0)));
    }

    /** The same, with the links that an earlier stretch has learnt. */
    public static PassState startingAt(long sample, List<LinkProfile> links) {
        PassState state = startingAt(sample);
        state.memory.links.addAll(links);
        return state;
    }
}
