package org.otolith.engine.record;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Gives the {@link Origin} for an offset in a run. A run can pass from one file to the next, and its recorder's clock
 * can drift, so the origin changes along it. The recent changes are kept as marks, in order. There is at least one.
 */
public record Timeline(List<Mark> marks) {
    /** A clock that has drifted this far from the count of samples is followed. */
    private static final Duration DRIFT = Duration.ofMillis(1);

    /** A clock that jitters is followed no more often than this, within one file. */
    private static final double MIN_SPACING_S = 1;

    private static final int MAX_MARKS = 64;

    /** The origin of the samples from the offset {@code fromS} up to the next mark. */
    public record Mark(double fromS, Origin origin) {}

    public static Timeline of(Origin origin) {
        return new Timeline(List.of(new Mark(0, origin)));
    }

    public Origin latest() {
        return marks.get(marks.size() - 1).origin();
    }

    public Origin at(double offsetS) {
        int index = marks.size() - 1;
        while (index > 0 && marks.get(index).fromS() > offsetS) {
            index--;
        }
        return marks.get(index).origin();
    }

    /** Adds the origin of the samples from {@code fromS} on, and forgets what ended {@code memoryS} before that. */
    public Timeline then(double fromS, Origin next, double memoryS) {
        Mark last = marks.get(marks.size() - 1);
        Instant start = last.origin().start();
        boolean newSource = !Objects.equals(next.source(), last.origin().source());
        boolean moved = next.start() != null
                && (start == null
                        || ((newSource || fromS - last.fromS() >= MIN_SPACING_S)
                                && Duration.between(start, next.start()).abs().compareTo(DRIFT) > 0));
        boolean changed = moved || newSource;
        boolean stale = marks.size() > 1 && (marks.get(1).fromS() < fromS - memoryS || marks.size() == MAX_MARKS);
        if (!changed && !stale) {
            return this;
        }
        List<Mark> kept = new ArrayList<>(marks.subList(stale ? 1 : 0, marks.size()));
        if (changed) {
            kept.add(new Mark(
                    fromS,
                    new Origin(next.hydrophone(), last.origin().run(), moved ? next.start() : start, next.source())));
        }
        return new Timeline(List.copyOf(kept));
    }
}
