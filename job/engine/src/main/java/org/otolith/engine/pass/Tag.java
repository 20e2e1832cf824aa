package org.otolith.engine.pass;

import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Timeline;

/**
 * Says what a message belongs to. Its numbers come from one count for each hydrophone.
 *
 * @param timeline the run's names, files and clock
 * @param section the number of the run's section
 * @param stretch the number of the stretch of samples between two long gaps
 * @param flush set if the message is provisional
 */
public record Tag(
        Timeline timeline,
        long section,
        long stretch,
        @Nullable Flush flush) {
    /**
     * A decoding of what has come so far, made on a copy of the state.
     *
     * @param number tells one flush from the next
     * @param endS a packet that ends after this is held back, since it may get more samples; empty if none will come
     */
    public record Flush(long number, OptionalDouble endS) {}

    /**
     * What a pass keeps one state for.
     *
     * @param stretch the stretch's number
     * @param flush the flush's number, if the state is a flush's copy
     */
    public record Key(long stretch, OptionalLong flush) {}

    public Key key() {
        return new Key(stretch, flush == null ? OptionalLong.empty() : OptionalLong.of(flush.number()));
    }
}
