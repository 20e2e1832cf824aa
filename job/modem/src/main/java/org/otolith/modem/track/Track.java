package org.otolith.modem.track;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.setting.Geometry;

/** One packet while its segment is decoded. Each part has one owner, and a step is given only the parts it needs. */
public final class Track {
    public final Candidate candidate;

    /** Set for a packet of an earlier pass. Its copy is already out, so this track fits only what that left. */
    public final @Nullable DecodedPacket known;

    public final SoftSymbols symbols;
    public final SoftValues evidence;
    public final SignalEstimate estimate;
    public final Schedule schedule = new Schedule();
    public final ArrivalGroup alliance = new ArrivalGroup();

    /** For an expected echo, the track that it is expected of. */
    @Nullable
    public Track source;

    Track(Candidate candidate, @Nullable DecodedPacket known, SoftSymbols symbols, SignalEstimate estimate) {
        this.candidate = candidate;
        this.known = known;
        this.symbols = symbols;
        this.estimate = estimate;
        evidence = new SoftValues(symbols.mean.length());
    }

    /** The track that the search found: this one, or that whose echo it is expected to be. */
    public Track first() {
        return source == null ? this : source.first();
    }

    /** What is known of its data, in any scale. */
    public float[] data() {
        return decoded() ? symbols.mean.im : evidence.llr;
    }

    /** Whether this is still open after a turn, and so stands to gain from a deep fit of a track that it overlaps. */
    public boolean waitsOn(Track other, Geometry geometry) {
        return other != this && !decoded() && schedule.turns > 0 && candidate.collides(other.candidate, geometry);
    }

    public boolean decoded() {
        return symbols.decoded();
    }
}
