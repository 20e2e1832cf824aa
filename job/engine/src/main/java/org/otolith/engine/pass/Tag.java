package org.otolith.engine.pass;

import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Timeline;

/**
 * Says what a message belongs to. Its numbers come from one count for each hydrophone.
 *
 * @param timeline the run's names, files and clock
 * @param run the number of the run's open span
 * @param stretch the number of the stretch of samples between two long gaps
 * @param flush set if the message is provisional
 */
public record Tag(
        Timeline timeline, long run, long stretch, @Nullable Flush flush) {
    /**
     * A decoding of what has come so far, made on a copy of the state.
     *
     * @param number tells one flush from the next
     * @param endS a packet that ends after this may get more samples, and is left to them
     */
    public record Flush(long number, double endS) {}

    /**
     * What a pass keeps one state for.
     *
     * @param stretch the stretch's number
     * @param flush the flush's number, or 0
     */
    public record Key(long stretch, long flush) {}

    public Key key() {
        return new Key(stretch, flush == null ? 0 : flush.number());
    }
}
