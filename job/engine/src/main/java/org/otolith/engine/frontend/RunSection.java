package org.otolith.engine.frontend;

import org.jspecify.annotations.Nullable;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.record.Timeline;
import org.otolith.modem.stream.StretchState;

/**
 * A part of a run that is being received in order. The run's newest section is its <i>head</i>, and has no end yet. Any
 * other section fills a gap with late samples, and ends where the gap ends. The fields are public for the serializer.
 */
public final class RunSection {
    public final long number;
    public final BlockQueue queue;
    public RunId id;
    public Timeline timeline;

    /** Where this section began. The samples before it belong to others. */
    public long firstSample;

    /** The passes have been told that no more packets begin before this. */
    public double doneS;

    /** Seconds of others' blocks since this one's latest. */
    public double overtakenS;

    public long heardMillis;
    public long stretchNumber;

    /** Null until the first samples have had their turn. */
    public @Nullable StretchState stretch;

    public RunSection(long number, BlockQueue queue, RunId id, Timeline timeline) {
        this.number = number;
        this.queue = queue;
        this.id = id;
        this.timeline = timeline;
    }

    String name() {
        return timeline.latest().run();
    }

    boolean isHead() {
        return queue.limitSample.isEmpty();
    }

    double offsetS() {
        return (double) queue.nextSample / id.sampleRateHz();
    }

    Tag tag() {
        return tag(null, true);
    }

    Tag tag(Tag.@Nullable Flush flush, boolean keepsLinks) {
        return new Tag(timeline, number, stretchNumber, flush, keepsLinks);
    }

    RunSection copy() {
        RunSection copy = new RunSection(number, queue.copy(), id, timeline);
        copy.stretchNumber = stretchNumber;
        copy.stretch = stretch == null ? null : stretch.copy();
        return copy;
    }
}
