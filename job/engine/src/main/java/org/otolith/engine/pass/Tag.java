package org.otolith.engine.pass;

import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Timeline;

/**
 * Says which run, section and stretch of a hydrophone a message between stages belongs to. The front end numbers a
 * hydrophone's sections, stretches and flushes from one counter.
 *
 * @param flush null unless the message comes from a flush
 * @param keepsLinks whether the hydrophone's next stretch starts with the link memory that this stretch ends with
 */
public record Tag(
        Timeline timeline,
        long section,
        long stretch,
        @Nullable Flush flush,
        boolean keepsLinks) {
    /** The usual case: a flush leaves the link memory as it is, and any other stretch keeps its own. */
    public Tag(Timeline timeline, long section, long stretch, @Nullable Flush flush) {
        this(timeline, section, stretch, flush, flush == null);
    }

    /**
     * A flush decodes the samples so far on a copy of the state, when blocks stop coming. A packet that ends after the
     * offset {@code endS} is not emitted, since more of its samples may come. That is empty if the input has ended.
     */
    public record Flush(long number, OptionalDouble endS) {}

    /** Identifies one state of a pass: that of a stretch, or the copy of it that a flush works on. */
    public record Key(long stretch, OptionalLong flush) {}

    /**
     * A <i>handover</i> is a flush that gives only link memory, and no packets. A section that stays open for late
     * blocks makes one, so that the next section starts with the same link memory as if the section had ended.
     */
    public boolean isHandover() {
        return flush != null && keepsLinks;
    }

    public Key key() {
        return new Key(stretch, flush == null ? OptionalLong.empty() : OptionalLong.of(flush.number()));
    }
}
