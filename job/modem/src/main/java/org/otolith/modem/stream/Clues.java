package org.otolith.modem.stream;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.segment.Candidate;

/**
 * What the passes have seen that can explain a lost packet. It travels with the baseband if the residual is wanted,
 * or if the last pass retries copies.
 *
 * @param candidates all that were detected, whether or not they decoded
 */
public record Clues(List<Candidate> candidates, List<Clipping> clippings) {
    /** The input was clipped for this long in total, in the short cell that starts at a baseband sample. */
    public record Clipping(long sample, float seconds) {
        static final double CELL_S = 0.01;
    }

    /** An empty set that can be added to. */
    public static Clues none() {
        return new Clues(new ArrayList<>(), new ArrayList<>());
    }

    public void addAll(Clues other) {
        candidates.addAll(other.candidates);
        clippings.addAll(other.clippings);
    }

    /** Moves all to a new set. */
    Clues drain() {
        Clues all = new Clues(List.copyOf(candidates), List.copyOf(clippings));
        candidates.clear();
        clippings.clear();
        return all;
    }
}
