package org.otolith.modem.track;

import java.util.List;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.Geometry;

/** One arrival of a packet while its segment is decoded: where it was found, its symbols, and its channel. */
public final class Track {
    public final Candidate candidate;
    public final Origin origin;
    public final SoftSymbols symbols;
    public final SignalEstimate estimate;
    public final Schedule schedule = new Schedule();
    final SoftValues softValues;

    /**
     * Whether it agrees with an arrival that may be another packet, as when a sender's payloads differ only in a
     * counter. It then takes another arrival's payload only if its own soft values confirm it.
     */
    public boolean hasLookAlikes;

    /**
     * If it may be a copy, the arrivals of its own transmission: itself, its echoes, and those at other hydrophones. It
     * then takes a payload only if their soft values confirm it. Empty for any other track.
     */
    public List<Track> witnesses = List.of();

    ArrivalGroup group = new ArrivalGroup(List.of(this), this);

    /** How a track came about. */
    public sealed interface Origin {}

    /** A search found its pilot. */
    public record Detected() implements Origin {}

    /** An echo of another track is expected here. */
    public record Predicted(Track from) implements Origin {}

    /** An earlier pass has decoded and subtracted it, so this track fits only what that left. */
    public record Subtracted(DecodedPacket packet) implements Origin {}

    Track(Candidate candidate, Origin origin, SoftSymbols symbols, SignalEstimate estimate) {
        this.candidate = candidate;
        this.origin = origin;
        this.symbols = symbols;
        this.estimate = estimate;
        softValues = new SoftValues(symbols.mean.length());
    }

    /** A detected track counts as a main arrival until its segment's result says otherwise. */
    public static ArrivalKind kindOf(Origin origin) {
        if (origin instanceof Subtracted subtracted) {
            return subtracted.packet().kind();
        }
        return origin instanceof Predicted ? ArrivalKind.PREDICTED_ECHO : ArrivalKind.MAIN;
    }

    public ArrivalGroup group() {
        return group;
    }

    public boolean isPredictedFrom(Track other) {
        return origin instanceof Predicted predicted && predicted.from == other;
    }

    /** This track, or the one from which it was predicted, perhaps in several steps. */
    public Track root() {
        return origin instanceof Predicted predicted ? predicted.from.root() : this;
    }

    /** What is known of its data symbols, in any scale. */
    public float[] data() {
        return decoded() ? symbols.mean.im : softValues.llr;
    }

    /** Whether an update has left this track undecoded, so that it gains from a deep fit of one that it overlaps. */
    public boolean isHinderedBy(Track other, Geometry geometry) {
        return other != this && !decoded() && schedule.updates > 0 && candidate.collides(other.candidate, geometry);
    }

    /** The share of a packet's length for which the two overlap. */
    float overlap(Track other, Geometry geometry) {
        return Math.max(
                0, 1 - (float) Math.abs(other.candidate.sample() - candidate.sample()) / geometry.packetSamples());
    }

    public boolean decoded() {
        return symbols.decoded();
    }
}
