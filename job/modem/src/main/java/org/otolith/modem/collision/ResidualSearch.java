package org.otolith.modem.collision;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.track.Track;

/** Searches a collision's residual for packets that others hid before they were cancelled. */
public record ResidualSearch(WeightedDetector detector) {
    /** Searches where the residual has changed, and where its power leaves room for a packet that can decode alone. */
    public List<Candidate> whereLoud(Collision collision) {
        // If all has decoded in the first pass, the next pass's search does as well, and is coming anyway.
        if (collision.segment.known().isEmpty() && collision.tracks.stream().allMatch(Track::decoded)) {
            return List.of();
        }
        return search(collision, collision.scheduler.takeWindows(false), detector.noiseFloorOf(collision.residual));
    }

    /** Searches wherever it has changed. An array can use packets that are too faint to show in the power. */
    public List<Candidate> whereChanged(Collision collision) {
        return search(collision, collision.scheduler.takeWindows(false), 0);
    }

    public List<Candidate> everywhere(Collision collision) {
        return search(collision, collision.scheduler.takeWindows(true), 0);
    }

    private List<Candidate> search(Collision collision, List<Long> windows, float noiseFloor) {
        BitSet heard = new BitSet();
        collision.segment.links().forEach(link -> heard.set(link.user()));
        collision.tracks.stream().filter(Track::decoded).forEach(track -> heard.set(track.candidate.user()));
        float expectedHz = expectedHz(collision);
        List<Candidate> found = new ArrayList<>();
        for (int i = 0; i < windows.size() && collision.work.allowsMore(); i++) {
            found.addAll(detector.detectFrom(
                    collision.residual, windows.get(i), noiseFloor, heard, expectedHz, collision.work::count));
        }
        return found;
    }

    /** While a pass follows, whose search knows the speeds of all users, only the segment's own speeds are searched. */
    private static float expectedHz(Collision collision) {
        return collision.segment.turn() == Segment.Turn.EARLY
                ? collision.tracks.stream()
                        .map(track -> (float) Math.abs(track.estimate.dopplerHz))
                        .reduce(0f, Math::max)
                : Float.POSITIVE_INFINITY;
    }
}
