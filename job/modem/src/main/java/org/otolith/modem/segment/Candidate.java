package org.otolith.modem.segment;

import java.util.Comparator;
import org.otolith.modem.setting.Geometry;

/**
 * A place where a packet may be.
 *
 * @param user whose pilot was seen
 * @param sample the arrival of symbol 0 by the strongest path; the paper's timestamp
 * @param dopplerHz the carrier's shift
 * @param strength the CAF's peak, in the detector's own scale
 */
public record Candidate(int user, long sample, float dopplerHz, float strength) {
    public static final Comparator<Candidate> IN_TIME =
            Comparator.comparingLong(Candidate::sample).thenComparingInt(Candidate::user);

    /** A place that no search has found, but where an echo of this one is expected. */
    public Candidate echoAt(long lagSamples) {
        return new Candidate(user, sample + lagSamples, dopplerHz, 0);
    }

    /** Whether it comes from {@link #echoAt}, and so is never a packet of its own. */
    public boolean isExpectedEcho() {
        return strength == 0;
    }

    public boolean collides(Candidate other, Geometry geometry) {
        return Math.abs(sample - other.sample) < geometry.collisionSamples();
    }
}
