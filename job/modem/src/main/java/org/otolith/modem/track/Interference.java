package org.otolith.modem.track;

import java.util.Arrays;
import java.util.List;
import org.otolith.modem.setting.Geometry;

/** How the other tracks disturb one track. Each counts in proportion to the time for which the two overlap. */
public final class Interference {
    /** I: the power spectrum of what the undecoded ones leave in it. */
    final float[] spectrum;

    /** The degrees of freedom that their channel fits have there. */
    float freedom;

    /** Whether this track hinders one that is undecoded. */
    boolean hindersAnother;

    /** Whether this track and another each fit a part of one long tail. */
    boolean inTail;

    private final Geometry geometry;

    public Interference(Geometry geometry) {
        this.geometry = geometry;
        spectrum = new float[geometry.spanSamples()];
    }

    /** Sets this to the interference on {@code victim}. */
    public Interference on(Track victim, List<Track> tracks) {
        Arrays.fill(spectrum, 0);
        freedom = 0;
        hindersAnother = false;
        inTail = false;
        for (Track track : tracks) {
            long distance = Math.abs(track.candidate.sample() - victim.candidate.sample());
            float overlap = 1 - (float) distance / geometry.packetSamples();
            hindersAnother |= track.isHinderedBy(victim, geometry);
            inTail |= track.isPredictedFrom(victim) || victim.isPredictedFrom(track);
            if (track == victim || overlap <= 0) {
                continue;
            }
            freedom += overlap * track.estimate.channel.taps().freedom;
            for (int k = 0; !track.decoded() && !victim.decoded() && k < spectrum.length; k++) {
                spectrum[k] += overlap * track.estimate.leakage[k];
            }
        }
        return this;
    }
}
