package org.otolith.modem.segment;

import java.util.Comparator;
import org.otolith.modem.setting.Geometry;

/**
 * A place where a packet may be.
 *
 * @param sample the arrival of symbol 0 by the strongest path; the paper's timestamp
 * @param dopplerHz the carrier's shift
 * @param strength the CAF's peak, in the detector's own scale
 */
public record Candidate(int user, long sample, float dopplerHz, float strength) {
    public static final Comparator<Candidate> IN_TIME =
            Comparator.comparingLong(Candidate::sample).thenComparingInt(Candidate::user);

    /** Where an echo of this arrival is expected. No peak has been measured there. */
    public Candidate predictedAt(long lagSamples) {
        return new Candidate(user, sample + lagSamples, dopplerHz, 0);
    }

    /** A user cannot overlap itself, so its arrivals that lie this close are one packet for certain. */
    public boolean isSamePacketAs(Candidate other, Geometry geometry) {
        return user == other.user && Math.abs(sample - other.sample) < geometry.samePacketSamples();
    }

    public boolean collides(Candidate other, Geometry geometry) {
        return Math.abs(sample - other.sample) < geometry.collisionSamples();
    }
}
