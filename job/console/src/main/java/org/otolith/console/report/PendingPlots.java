package org.otolith.console.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.Packet;

/**
 * Holds one hydrophone's packets and failed candidates until their plots can be drawn. A plot needs the signal with all
 * other decoded packets cancelled. That is the final residual plus the packet's own regenerated signal.
 */
final class PendingPlots {
    /** A loss is found within this many packet lengths of the residual's end, so that much residual is kept. */
    private static final int KEPT_PACKETS = 10;

    private final Geometry geometry;
    private final Baseband residual = new Baseband(0, new ComplexArray(0));

    /** What has been subtracted for each packet. A later pass may add to it. */
    private final Map<Candidate, Subtracted> subtractions = new HashMap<>();

    private final List<Pending> waiting = new ArrayList<>();

    /** A listing's number, and its packet if it decoded. */
    record Pending(
            int number, Candidate candidate, @Nullable DecodedPacket packet) {}

    private record Subtracted(DecodedPacket packet, ComplexArray samples) {}

    PendingPlots(Geometry geometry) {
        this.geometry = geometry;
    }

    void subtracted(SegmentResult.Regenerated regenerated) {
        subtractions
                .computeIfAbsent(
                        regenerated.packet().candidate(),
                        candidate -> new Subtracted(regenerated.packet(), new ComplexArray(geometry.spanSamples())))
                .samples
                .add(regenerated.signal(), 0, 1);
    }

    void addDecoded(int number, Packet record) {
        subtractions.values().stream()
                .map(Subtracted::packet)
                .filter(packet -> packet.user() == record.getUser()
                        && packet.measurements().offsetS() == record.getOffsetS())
                .findAny()
                .ifPresent(packet -> waiting.add(new Pending(number, packet.candidate(), packet)));
    }

    void addFailed(int number, Candidate candidate) {
        waiting.add(new Pending(number, candidate, null));
    }

    /** Takes the next of the residual, and hands over each one whose span it completes. */
    void advance(BasebandChunk chunk, BiConsumer<Pending, ComplexArray> draw) {
        if (chunk.start() != residual.end()) {
            residual.restartAt(chunk.start());
        }
        residual.discardBefore(
                residual.end() - geometry.spanSamples() - (long) KEPT_PACKETS * geometry.packetSamples());
        residual.append(chunk.samples());
        Predicate<Candidate> complete =
                candidate -> chunk.last() || geometry.spanEnd(candidate.sample()) <= residual.end();
        for (Pending listed : waiting) {
            if (complete.test(listed.candidate())) {
                ComplexArray span =
                        residual.slice(geometry.spanStart(listed.candidate().sample()), geometry.spanSamples());
                Optional.ofNullable(listed.packet())
                        .map(packet -> subtractions.get(packet.candidate()))
                        .ifPresent(own -> span.add(own.samples, 0, 1));
                draw.accept(listed, span);
            }
        }
        waiting.removeIf(listed -> complete.test(listed.candidate()));
        subtractions.keySet().removeIf(complete);
    }

    /** Hands over a lost packet whose residual has already come. */
    void drawLate(int number, Candidate pilot, BiConsumer<Pending, ComplexArray> draw) {
        draw.accept(
                new Pending(number, pilot, null),
                residual.slice(geometry.spanStart(pilot.sample()), geometry.spanSamples()));
    }
}
