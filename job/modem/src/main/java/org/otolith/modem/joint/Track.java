package org.otolith.modem.joint;

import org.jspecify.annotations.Nullable;
import org.otolith.modem.receive.Candidate;
import org.otolith.modem.receive.DecodedPacket;
import org.otolith.modem.receive.Geometry;

/** One packet while its segment is decoded. Each part has one owner, and a step is given only the parts it needs. */
final class Track {
    final Candidate candidate;

    /** Set for a packet of an earlier pass. Its copy is already out, so this track fits only what that left. */
    final @Nullable DecodedPacket known;

    final SoftSymbols symbols;
    final Evidence evidence;
    final Estimate estimate;
    final Schedule schedule = new Schedule();
    final Alliance alliance = new Alliance();

    /** For an expected echo, the track that it is expected of. */
    @Nullable
    Track source;

    Track(Candidate candidate, @Nullable DecodedPacket known, SoftSymbols symbols, Estimate estimate) {
        this.candidate = candidate;
        this.known = known;
        this.symbols = symbols;
        this.estimate = estimate;
        evidence = new Evidence(symbols.mean.length());
    }

    /** The track that the search found: this one, or that whose echo it is expected to be. */
    Track first() {
        return source == null ? this : source.first();
    }

    /** What is known of its data, in any scale. */
    float[] data() {
        return decoded() ? symbols.mean.im : evidence.llr;
    }

    /** Whether this is still open after a turn, and so stands to gain from a deep fit of a track that it overlaps. */
    boolean waitsOn(Track other, Geometry geometry) {
        return other != this && !decoded() && schedule.turns > 0 && candidate.collides(other.candidate, geometry);
    }

    boolean decoded() {
        return symbols.decoded();
    }
}
