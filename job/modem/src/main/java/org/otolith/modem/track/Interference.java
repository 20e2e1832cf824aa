package org.otolith.modem.track;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.setting.Geometry;

/** How the other tracks disturb one track. Each counts in proportion to the time for which the two overlap. */
public final class Interference {
    /** I: the power spectrum of what the undecoded ones leave in it. */
    final float[] spectrum;

    /** The degrees of freedom that their channel fits have there. */
    float freedom;

    /** The part of those that belongs to dominant packets, which the {@link #shadow} accounts for. */
    float dominantFreedom;

    /** Null unless this track or a neighbour is dominant. */
    @Nullable
    Shadow shadow;

    /** The most leakage that an undecoded neighbour has. */
    float strongestLeakage;

    /** The power of the segment's quietest interval. */
    final float noiseFloor;

    /** Whether this track hinders one that is undecoded. */
    boolean hindersAnother;

    /** Whether this track and another each fit a part of one long tail. */
    boolean inTail;

    private final Geometry geometry;

    /** For a track that is alone, in a noise that is not known. */
    public Interference(Geometry geometry) {
        this(geometry, Float.POSITIVE_INFINITY);
    }

    public Interference(Geometry geometry, float noiseFloor) {
        this.noiseFloor = noiseFloor;
        this.geometry = geometry;
        spectrum = new float[geometry.spanSamples()];
    }

    /** Sets this to the interference on {@code victim}. */
    public Interference on(Track victim, List<Track> tracks) {
        Arrays.fill(spectrum, 0);
        freedom = 0;
        dominantFreedom = 0;
        strongestLeakage = 0;
        boolean shadowed = victim.estimate.dominant;
        hindersAnother = false;
        inTail = false;
        for (Track track : tracks) {
            float overlap = victim.overlap(track, geometry);
            hindersAnother |= track.isHinderedBy(victim, geometry);
            inTail |= track.isPredictedFrom(victim) || victim.isPredictedFrom(track);
            if (track == victim || overlap <= 0) {
                continue;
            }
            freedom += overlap * track.estimate.channel.taps().freedom;
            dominantFreedom += track.estimate.dominant ? overlap * track.estimate.channel.taps().freedom : 0;
            shadowed |= track.estimate.dominant;
            if (!track.decoded()) {
                strongestLeakage = Math.max(strongestLeakage, track.estimate.leakagePower);
            }
            for (int k = 0; !track.decoded() && !victim.decoded() && k < spectrum.length; k++) {
                spectrum[k] += overlap * track.estimate.leakage[k];
            }
        }
        shadow = shadowed ? new Shadow(geometry, victim, tracks, noiseFloor) : null;
        return this;
    }

    /** The degrees of freedom that the weights do not account for. */
    float plainFreedom() {
        return freedom - dominantFreedom;
    }
}
