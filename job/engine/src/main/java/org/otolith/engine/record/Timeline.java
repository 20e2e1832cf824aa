package org.otolith.engine.record;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.time.Micros;

/**
 * Gives the {@link Origin} for an offset in a run. A run can pass from one file to the next, and its recorder's clock
 * can drift, so the origin changes along it. The recent changes are kept as marks, in order. There is at least one.
 *
 * <p>Blocks' times that drift smoothly are followed to the microsecond, along a straight line from each mark. Once they
 * are seen to jitter, the count of samples is the better clock, and they are followed only in steps.
 */
public record Timeline(List<Mark> marks) {
    /** Two times that are each rounded to the microsecond can differ by one. The rest allows for the drift's error. */
    private static final double ROUNDING_MICROS = 1.25;

    /** Each so many marks add a microsecond to the tolerance, for times that were rounded more than once. */
    private static final int MARKS_PER_MICRO = 16;

    /** Times that change faster against the count of samples have jumped, or they jitter. */
    private static final double MAX_DRIFT_PPM = 2500;

    /** A clock that jitters is followed once it is this far from the count of samples. */
    private static final double STEP_MICROS = 1000;

    /** Steps are no closer than this, within one file. */
    private static final double MIN_SPACING_S = 1;

    /** A mark's drift may be corrected for this long. No packet that begins after it has been decoded by then. */
    private static final double UNUSED_S = 0.15;

    private static final int MAX_MARKS = 64;

    /** Times that need more marks than this are not smooth. */
    private static final int MAX_SMOOTH_MARKS = 48;

    /**
     * The origin of the samples from the offset {@code fromS} up to the next mark.
     *
     * @param driftPpm the microseconds by which the origin's start moves in each second; empty if the times jitter
     */
    public record Mark(double fromS, Origin origin, OptionalDouble driftPpm) {
        private double driftMicros(double offsetS) {
            return driftPpm.orElse(0) * Math.max(0, offsetS - fromS);
        }

        private Origin at(double offsetS) {
            Instant start = origin.start();
            long micros = Math.round(driftMicros(offsetS));
            return start == null || micros == 0 ? origin : origin.startingAt(start.plus(micros, ChronoUnit.MICROS));
        }
    }

    public static Timeline of(Origin origin) {
        return new Timeline(List.of(new Mark(0, origin, OptionalDouble.of(0))));
    }

    public Origin latest() {
        return marks.get(marks.size() - 1).origin();
    }

    public Origin at(double offsetS) {
        int index = marks.size() - 1;
        while (index > 0 && marks.get(index).fromS() > offsetS) {
            index--;
        }
        return marks.get(index).at(offsetS);
    }

    /** Adds the origin of the samples from {@code fromS} on, and forgets what ended {@code memoryS} before that. */
    public Timeline then(double fromS, Origin next, double memoryS) {
        Mark last = marks.get(marks.size() - 1);
        Mark added = markAfter(last, fromS, new Origin(next.hydrophone(), latest().run(), next.start(), next.source()));
        boolean stale = marks.size() > 1 && (marks.get(1).fromS() < fromS - memoryS || marks.size() == MAX_MARKS);
        if (added == null && !stale) {
            return this;
        }
        List<Mark> kept = new ArrayList<>(marks.subList(stale ? 1 : 0, marks.size()));
        if (added != null) {
            if (fromS - last.fromS() <= UNUSED_S) {
                kept.set(kept.size() - 1, new Mark(last.fromS(), last.origin(), added.driftPpm()));
            }
            kept.add(added);
        }
        return new Timeline(List.copyOf(kept));
    }

    /** Null if the last mark still holds. */
    private @Nullable Mark markAfter(Mark last, double fromS, Origin next) {
        boolean newSource = !Objects.equals(next.source(), last.origin().source());
        Origin unmoved = next.startingAt(last.at(fromS).start());
        Mark unchanged = newSource ? new Mark(fromS, unmoved, last.driftPpm()) : null;
        Instant start = next.start();
        Instant lastStart = last.origin().start();
        if (start == null) {
            return unchanged;
        } else if (lastStart == null) {
            return new Mark(fromS, next, last.driftPpm());
        }
        double spanS = fromS - last.fromS();
        double movedMicros = (double) (Micros.of(start) - Micros.of(lastStart));
        double missMicros = Math.abs(movedMicros - last.driftMicros(fromS));
        boolean smooth = last.driftPpm().isPresent();
        if (missMicros <= (smooth ? toleranceMicros() : STEP_MICROS)) {
            return unchanged;
        } else if (smooth && Math.abs(movedMicros) < MAX_DRIFT_PPM * spanS && marks.size() < MAX_SMOOTH_MARKS) {
            return new Mark(fromS, next, OptionalDouble.of(driftPpmTo(fromS, start)));
        } else if (newSource || spanS <= 0) {
            return new Mark(fromS, next, OptionalDouble.of(last.driftPpm().orElse(0)));
        } else if (missMicros <= STEP_MICROS) {
            return new Mark(fromS, unmoved, OptionalDouble.empty());
        }
        return spanS < MIN_SPACING_S ? null : new Mark(fromS, next, last.driftPpm());
    }

    private double toleranceMicros() {
        return ROUNDING_MICROS + Math.floorDiv(marks.size(), MARKS_PER_MICRO);
    }

    /** The drift up to a new start, from the earliest mark that is in line with it. A long base hides the rounding. */
    private double driftPpmTo(double toS, Instant start) {
        double ppm = 0;
        double lowestPpm = Double.NEGATIVE_INFINITY;
        double highestPpm = Double.POSITIVE_INFINITY;
        for (int i = marks.size() - 1; i >= 0; i--) {
            Instant from = marks.get(i).origin().start();
            double spanS = toS - marks.get(i).fromS();
            double chordPpm = from == null ? Double.NaN : (Micros.of(start) - Micros.of(from)) / spanS;
            if (!(chordPpm >= lowestPpm && chordPpm <= highestPpm)) {
                break;
            }
            ppm = chordPpm;
            lowestPpm = Math.max(lowestPpm, ppm - 2 * toleranceMicros() / spanS);
            highestPpm = Math.min(highestPpm, ppm + 2 * toleranceMicros() / spanS);
        }
        return ppm;
    }
}
