package org.otolith.modem.track;

import java.util.Arrays;
import java.util.List;
import org.otolith.modem.setting.Geometry;

/** What the other tracks do to the residual in one track's span, each by the share of it that it overlaps. */
public final class Interference {
    /** I: the power spectrum of what the open ones leave in it. */
    final float[] interference;

    /** The degrees of freedom that their channel fits have there. */
    float freedom;

    /** Whether any of them waits on this one. */
    boolean anyOpen;

    /** Whether this one and another are windows of one long tail. */
    boolean inTail;

    private final Geometry geometry;

    public Interference(Geometry geometry) {
        this.geometry = geometry;
        interference = new float[geometry.spanSamples()];
    }

    /** Makes this the surroundings of {@code victim}. */
    public Interference of(Track victim, List<Track> tracks) {
        Arrays.fill(interference, 0);
        freedom = 0;
        anyOpen = false;
        inTail = false;
        for (Track track : tracks) {
            long distance = Math.abs(track.candidate.sample() - victim.candidate.sample());
            float overlap = 1 - (float) distance / geometry.packetSamples();
            anyOpen |= track.waitsOn(victim, geometry);
            inTail |= track.source == victim || victim.source == track;
            if (track == victim || overlap <= 0) {
                continue;
            }
            freedom += overlap * track.estimate.channel.taps().freedom;
            for (int k = 0; !track.decoded() && !victim.decoded() && k < interference.length; k++) {
                interference[k] += overlap * track.estimate.leak[k];
            }
        }
        return this;
    }
}
