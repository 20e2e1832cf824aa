package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.Sounding;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.FittedTaps;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;

/**
 * Ends a pass; the paper calls this signal IC. It subtracts the pass's regenerated packets from the baseband and
 * delivers them. Then it makes the next pass's search, where the signal changed or a candidate failed.
 *
 * @param retries whether retries may follow the last pass's usual segments, and decode what those left
 */
public record Cancel(
        Geometry geometry,
        EchoRule echoes,
        int pass,
        boolean retries,
        @Nullable Search nextSearch) {
    /**
     * An arrival under this SNR has its payload from another arrival. So it is an echo even if that other one is an
     * echo too, and the main arrival lies beyond the longest echo. Higher hides a sender's own faint repeats.
     */
    private static final float ALONE_SNR_DB = -1;

    /**
     * Takes the next chunk. After the last one, only the link memory of the state is of use.
     *
     * @param results one for each segment that the chunk names, in its order
     * @param packets gets the packets that are new in this pass
     * @param out the next pass; after the last, whoever wants the residual
     */
    public void accept(
            PassState state,
            BasebandChunk chunk,
            List<SegmentResult> results,
            Consumer<ReceivedPacket> packets,
            PassOutput out) {
        boolean subtracts = nextSearch != null || out.wantsResidual();
        // The last pass gets no samples until a restore puts its hydrophone in an array.
        if (nextSearch == null && (!subtracts || chunk.start() != state.baseband.end())) {
            state.baseband.restartAt(chunk.start());
            state.forwarded = chunk.start();
        }
        state.baseband.append(chunk.samples());
        chunk.known().forEach(packet -> state.known.add(packet.refitted(tapsOf(packet, subtracts))));
        for (SegmentResult result : results) {
            for (DecodedPacket packet : cancel(state, result, subtracts)) {
                if (packet.kind() == ArrivalKind.MAIN) {
                    packets.accept(deliver(packet, state.known));
                } else if (packet.kind() == ArrivalKind.DETECTED_ECHO) {
                    out.echoHeld();
                }
            }
        }
        Clues clues = Clues.none();
        clues.addAll(chunk.clues());
        results.forEach(result -> clues.candidates().addAll(result.failed()));
        List<Sounding> soundings = new ArrayList<>(chunk.soundings());
        results.forEach(result -> soundings.addAll(result.soundings()));
        List<Charge> charges = new ArrayList<>(chunk.charges());
        for (SegmentResult result : results) {
            charges.addAll(Charge.of(result.spending(), geometry));
            if (result.spending().cutShort()) {
                out.overRation();
            }
        }
        if (nextSearch != null) {
            nextSearch.charge(state, charges, out);
            nextSearch.takeClues(state, clues, out);
            nextSearch.remember(state, soundings, out);
            nextSearch.advance(state, chunk.settled(), chunk.last(), out);
        } else {
            reportUndecoded(state, chunk, results, out);
            if (subtracts) {
                state.clues.addAll(clues);
                state.unsent.addAll(soundings);
                state.charges.addAll(charges);
                forwardResidual(state, chunk, out);
            }
            state.known.removeIf(p -> geometry.spanEnd(p.sample()) + echoes.maxSamples() <= chunk.settled());
            state.unsettled.clear();
        }
    }

    /** A failure of the last pass is final once no retry can come for it. */
    private void reportUndecoded(PassState state, BasebandChunk chunk, List<SegmentResult> results, PassOutput out) {
        results.forEach(result -> state.failed.addAll(result.failed()));
        results.stream()
                .filter(SegmentResult::isOfRetry)
                .flatMap(result -> result.regenerated().stream())
                .forEach(one -> state.failed.removeIf(candidate -> echoes.covers(one.packet(), candidate)));
        Predicate<Candidate> isFinal =
                candidate -> !retries || chunk.last() || geometry.spanStart(candidate.sample()) < chunk.settled();
        state.failed.stream().filter(isFinal).forEach(out::undecoded);
        state.failed.removeIf(isFinal);
    }

    /** Returns the arrivals that are new, in time order. */
    private List<DecodedPacket> cancel(PassState state, SegmentResult result, boolean subtracts) {
        List<DecodedPacket> before = List.copyOf(state.known);
        List<DecodedPacket> fresh = new ArrayList<>();
        for (SegmentResult.Regenerated regenerated : result.regenerated()) {
            DecodedPacket packet = regenerated.packet();
            if (before.stream().anyMatch(p -> p.candidate().equals(packet.candidate()))) {
                // A retry knows nothing of what this pass's other segments have subtracted.
                if (!result.isOfRetry()) {
                    subtract(state, regenerated, subtracts);
                    state.known.replaceAll(
                            p -> p.candidate().equals(packet.candidate()) ? p.refitted(tapsOf(packet, subtracts)) : p);
                }
            } else if (before.stream().noneMatch(p -> echoes.covers(p, packet.candidate()))) {
                subtract(state, regenerated, subtracts);
                state.unsettled.add(packet.sample());
                fresh.add(packet.refitted(tapsOf(packet, subtracts)));
            }
        }
        result.failed().forEach(candidate -> state.unsettled.add(candidate.sample()));
        // What a decoder took for an echo is a packet after all, if no other arrival of it has been delivered.
        fresh.sort(Comparator.comparing(packet -> packet.kind().isEcho()));
        fresh.replaceAll(packet -> remember(state, packet));
        return fresh.stream()
                .sorted(Comparator.comparing(DecodedPacket::candidate, Candidate.IN_TIME))
                .toList();
    }

    private static FittedTaps tapsOf(DecodedPacket packet, boolean fittedAgain) {
        return fittedAgain ? packet.taps() : FittedTaps.NONE;
    }

    private DecodedPacket remember(PassState state, DecodedPacket packet) {
        boolean standsAlone = packet.measurements().fitSnrDb() > ALONE_SNR_DB;
        DecodedPacket judged = packet.asEcho(state.known.stream()
                .anyMatch(p -> !(p.kind().isEcho() && standsAlone) && echoes.areOneTransmission(p, packet)));
        state.known.add(judged);
        return judged;
    }

    private void forwardResidual(PassState state, BasebandChunk chunk, PassOutput out) {
        long to = chunk.last() ? state.baseband.end() : Math.min(chunk.settled(), state.baseband.end());
        if (to > state.forwarded || chunk.last()) {
            out.baseband(state.forward(geometry, to, true, List.of(), to, chunk.last()));
            state.baseband.discardBefore(to);
        }
    }

    private void subtract(PassState state, SegmentResult.Regenerated regenerated, boolean subtracts) {
        if (subtracts) {
            state.baseband.subtract(geometry.spanStart(regenerated.packet().sample()), regenerated.signal());
        }
    }

    private ReceivedPacket deliver(DecodedPacket packet, List<DecodedPacket> known) {
        List<Integer> overlapping = known.stream()
                .filter(p -> p.user() != packet.user() && !p.kind().isEcho())
                .filter(p -> Math.abs(p.sample() - packet.sample()) < geometry.packetSamples())
                .map(DecodedPacket::user)
                .distinct()
                .sorted()
                .toList();
        return new ReceivedPacket(
                packet.user(),
                packet.payload(),
                packet.measurements(),
                packet.sample(),
                pass,
                packet.rescued() || pass > 1,
                overlapping);
    }
}
