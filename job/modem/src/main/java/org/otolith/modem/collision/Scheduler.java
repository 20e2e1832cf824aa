package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.track.Track;

/**
 * Step 10, equation 15: chooses which tracks are updated, and which windows are searched again. It assumes that neither
 * has anything to gain until the residual there has changed.
 */
final class Scheduler {
    /** An undecoded track waits for this much change, relative to the noise. More saves updates, and stalls. */
    private static final float UNDECODED_CHANGE = 0.03f;

    /** A decoded one has less to gain, and waits longer. */
    private static final float DECODED_CHANGE = 0.4f;

    /** A dominant one has absorbed part of the packets under it, and gives that back only when it is updated. */
    private static final float DOMINANT_CHANGE = 0.2f;

    /** A window is searched again after this much change. More misses faint packets. */
    private static final float WINDOW_CHANGE = 0.2f;

    /**
     * Each further search needs this many times as much, until a packet there decodes. A track that will not decode
     * keeps changing, and uncovers nothing. Less searches more, to no gain.
     */
    private static final float WINDOW_BACK_OFF = 4;

    private final Geometry geometry;
    private final long firstWindow;
    private final List<Track> tracks;

    /** For each window, how much the residual has changed since it was searched. */
    private final float[] windowChange;

    /** For each window, the change at which it is searched again. */
    private final float[] dueChange;

    Scheduler(Geometry geometry, SampleRange arrivals, List<Track> tracks) {
        this.geometry = geometry;
        this.tracks = tracks;
        firstWindow = arrivals.from();
        windowChange = new float[(int) ((arrivals.to() - firstWindow - 1) / geometry.hopSamples() + 1)];
        dueChange = new float[windowChange.length];
        Arrays.fill(dueChange, WINDOW_CHANGE);
    }

    /** A decoded track also gets one update, its deep fit, as soon as it hinders an undecoded one. */
    boolean needsUpdate(Track track) {
        return isDue(track)
                || (track.decoded()
                        && !track.estimate.deep
                        && tracks.stream().anyMatch(other -> other.isHinderedBy(track, geometry)));
    }

    boolean isChanging() {
        return tracks.stream()
                .anyMatch(track -> (!track.decoded() || track.origin instanceof Track.Predicted) && isDue(track));
    }

    /** Notes an update, and by how much it changed the track's regenerated signal. */
    void updated(Track track, float change) {
        track.schedule.woken = false;
        track.schedule.residualChange = 0;
        track.schedule.worthListDecoding = true;
        track.schedule.updates++;
        changed(track, change);
    }

    /** Adds a change of one track's regenerated signal to the tracks and windows that overlap it. */
    void changed(Track changed, float change) {
        for (Track track : tracks) {
            if (track != changed || !changed.decoded()) {
                track.schedule.residualChange += change * overlap(changed, track.candidate.sample(), 0);
            }
        }
        int halfHop = geometry.hopSamples() / 2;
        for (int w = 0; w < windowChange.length; w++) {
            windowChange[w] += change * overlap(changed, start(w) + halfHop, halfHop);
        }
    }

    /** Notes that a track has got its payload, so that what it hid may now show. */
    void decoded(Track track) {
        int halfHop = geometry.hopSamples() / 2;
        for (int w = 0; w < dueChange.length; w++) {
            dueChange[w] = overlap(track, start(w) + halfHop, halfHop) > 0 ? WINDOW_CHANGE : dueChange[w];
        }
    }

    /** The first samples of the windows that are due, or of all. They count as searched from now on. */
    List<Long> takeWindows(boolean all) {
        List<Long> starts = new ArrayList<>();
        for (int w = 0; w < windowChange.length; w++) {
            if (all || windowChange[w] > dueChange[w]) {
                dueChange[w] *= WINDOW_BACK_OFF;
                windowChange[w] = 0;
                starts.add(start(w));
            }
        }
        return starts;
    }

    private long start(int window) {
        return firstWindow + (long) window * geometry.hopSamples();
    }

    private float overlap(Track track, long sample, int slackSamples) {
        long distance = Math.max(0, Math.abs(track.candidate.sample() - sample) - slackSamples);
        return Math.max(0, 1 - (float) distance / geometry.collisionSamples());
    }

    private static boolean isDue(Track track) {
        float decodedChange = track.estimate.dominant ? DOMINANT_CHANGE : DECODED_CHANGE;
        return track.schedule.woken
                || track.schedule.residualChange > (track.decoded() ? decodedChange : UNDECODED_CHANGE);
    }
}
