package org.otolith.recording.folder;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides for each file of a recorder whether it continues the file before it, and when it starts. Each file has two
 * start times: the stated one, and the one that follows from counting the samples before it. The file's <i>lead</i> is
 * the first minus the second.
 *
 * <ul>
 *   <li>If the leads stay within the rounding or jitter of the stated times, the counted times are used.
 *   <li>If they grow no faster than a crystal can drift, the files join and the stated times are used.
 *   <li>If they jump or grow faster, the recorder paused, and each file starts at its stated time.
 * </ul>
 */
final class FilePlacer {
    /** A time to the millisecond is off by less than this. */
    private static final double EXACT_S = 0.002;

    /** Two times that are rounded down to whole seconds differ from the truth by less than one. */
    private static final double ROUNDING_S = 1 - EXACT_S;

    private static final double JITTER_S = 1.5;

    /** A step back of an exact time by less than this may be rounding and drift. */
    private static final double JITTERING_S = 0.005;

    private final String recorder;
    private final PlanNotes notes;
    private final List<PlacedFile> placed = new ArrayList<>();

    /** The files of one chain, in which each may go on from the last. */
    private final List<ChainedFile> chain = new ArrayList<>();

    /**
     * A file in a chain.
     *
     * @param countS from the chain's first sample to the file's, by the count
     * @param leadS by how much its stated start is later than that
     */
    private record ChainedFile(RecordingFile file, long fromFrame, double countS, double leadS) {}

    private FilePlacer(String recorder, PlanNotes notes) {
        this.recorder = recorder;
        this.notes = notes;
    }

    /** The largest lead that counts as drift: 1000 ppm over seconds, and 100 ppm over hours. */
    static double mostDriftS(double seconds) {
        return Math.min(1e-3 * seconds, 0.5 + 1e-4 * seconds);
    }

    static List<PlacedFile> place(RecorderGrouper.Group group, SampleComparer comparer, PlanNotes notes) {
        FilePlacer joints = new FilePlacer(group.name(), notes);
        group.files().forEach(file -> joints.add(file, comparer));
        joints.endChain();
        return joints.placed;
    }

    private void add(RecordingFile file, SampleComparer comparer) {
        if (file.start().isEmpty()) {
            endChain();
            placed.add(new PlacedFile(file, PlacedFile.Joint.FIRST, 0, Optional.empty(), 1));
            return;
        }
        ChainedFile chained = chain.isEmpty() ? null : following(chain.get(chain.size() - 1), file, comparer);
        if (chained == null) {
            endChain();
            chain.add(new ChainedFile(file, 0, 0, 0));
        } else if (chained.fromFrame() > 0 && chained.fromFrame() >= file.frames()) {
            notes.skip(
                    file.path(),
                    "a part of " + chain.get(chain.size() - 1).file().path());
        } else {
            chain.add(chained);
        }
    }

    private @Nullable ChainedFile following(ChainedFile last, RecordingFile file, SampleComparer comparer) {
        RecordingFile before = last.file();
        double stepS = before.stepS(file);
        OptionalLong within = stepS < -EXACT_S ? comparer.placeIn(before, file) : OptionalLong.empty();
        // Two times that jitter may each be off.
        double nearS = 2 * file.start().orElseThrow().toleranceS() + mostDriftS(before.durationS());
        if (within.isEmpty() && before.overlaps(file) && -stepS >= Math.min(nearS, before.durationS() / 2)) {
            notes.add(
                    ("%s starts before %s ends, with other samples; both are read at their stated "
                                    + "times. If one recorder made both, one time is wrong.")
                            .formatted(file.path(), before.path()),
                    recorder,
                    "overlap");
            return null;
        }
        double countS =
                within.isPresent() ? (double) within.getAsLong() / file.format().sampleRateHz() : before.durationS();
        double leadS = stepS + before.durationS() - countS;
        return (leadS <= nearS || within.isPresent()) && file.format().hasSameRateAndChannels(before.format())
                ? new ChainedFile(
                        file,
                        within.isPresent() ? before.frames() - within.getAsLong() : 0,
                        last.countS() + countS,
                        last.leadS() + leadS)
                : null;
    }

    private void endChain() {
        if (chain.isEmpty()) {
            return;
        }
        if (chain.stream()
                .allMatch(chained -> chained.file().start().orElseThrow().exact())) {
            placeExact();
        } else {
            placeRounded();
        }
        chain.clear();
    }

    private void placeExact() {
        int last = chain.size() - 1;
        DoubleSummaryStatistics stepsS =
                IntStream.rangeClosed(1, last).mapToDouble(this::stepS).summaryStatistics();
        double toleranceS = chain.get(0).file().start().orElseThrow().toleranceS();
        // Drift and pauses have one direction. A computer's clock, read late now and then, has both.
        double backS = Math.min(0, usualStepS(0, last)) - JITTERING_S;
        boolean jitters = stepsS.getMin() < backS && stepsS.getMax() > EXACT_S;
        if (largestDeviationS(0, last, 0) <= (jitters ? toleranceS : EXACT_S)) {
            emit(0, last, 0, false);
            if (jitters) {
                warn(
                        chain.get(0),
                        "and the files after it have times that jitter by up to %.3f s against their "
                                + "samples; times come from the count of samples.",
                        largestDeviationS(0, last, 0));
            }
            return;
        }
        double pace = 1;
        for (int i = 0; i <= last; i++) {
            ChainedFile chained = chain.get(i);
            boolean joins = i > 0 && (chained.fromFrame() > 0 || Math.abs(stepS(i)) <= toleranceS + allowedS(i));
            if (i < last && Math.abs(stepS(i + 1)) <= EXACT_S + allowedS(i + 1) && lengthS(i + 1) > 0) {
                pace = 1 + stepS(i + 1) / lengthS(i + 1);
            }
            placed.add(new PlacedFile(
                    chained.file(),
                    joins ? PlacedFile.Joint.JOINED : apart(),
                    chained.fromFrame(),
                    chained.file().start().map(StartTime::time),
                    pace));
        }
    }

    /** Divides the chain into parts of one kind. It uses a stack, since a long chain may break at every file. */
    private void placeRounded() {
        record Part(int first, int last, boolean goesOn) {}
        Deque<Part> parts = new ArrayDeque<>(List.of(new Part(0, chain.size() - 1, false)));
        while (!parts.isEmpty()) {
            Part part = parts.pop();
            int first = part.first();
            int last = part.last();
            double riseS = chain.get(last).leadS() - chain.get(first).leadS();
            double slope = riseS
                    / Math.max(
                            EXACT_S, chain.get(last).countS() - chain.get(first).countS());
            boolean drifts = Math.abs(riseS) - 1
                    <= IntStream.rangeClosed(first + 1, last)
                            .mapToDouble(this::allowedS)
                            .sum();
            double usualS = usualStepS(first, last);
            int jump = most(first + 1, last, i -> Math.abs(stepS(i) - usualS));
            if (largestDeviationS(first, last, 0) <= JITTER_S && !(part.goesOn() && drifts)) {
                emit(first, last, 0, part.goesOn());
            } else if (first < last && Math.abs(stepS(jump) - usualS) > JITTER_S) {
                parts.push(new Part(jump, last, false));
                parts.push(new Part(first, jump - 1, part.goesOn()));
            } else if (largestDeviationS(first, last, slope) > JITTER_S) {
                int knot = most(first + 1, last - 1, i -> Math.abs(deviationS(first, i, slope)));
                parts.push(new Part(knot, last, true));
                parts.push(new Part(first, knot, part.goesOn()));
            } else if (drifts) {
                emit(first, last, slope, part.goesOn());
            } else {
                emitPauses(first, last, part.goesOn());
            }
        }
    }

    /** Lays files on a line from the first one's time. A part that continues another shares its first file with it. */
    private void emit(int first, int last, double slope, boolean goesOn) {
        ChainedFile base = chain.get(first);
        PlacedFile shared = goesOn ? placed.remove(placed.size() - 1) : null;
        // To join files that had a short pause costs nothing, and to part those that had none costs a packet.
        boolean joins = first > 0
                && shared == null
                && (base.fromFrame() > 0
                        || Math.abs(base.file().start().orElseThrow().secondsAfter(byCount(first))) < ROUNDING_S);
        PlacedFile.Joint joint = shared != null ? shared.joint() : joins ? PlacedFile.Joint.JOINED : apart();
        // An overlap places a file to the sample, which its name cannot.
        Instant start = base.fromFrame() > 0 && shared == null
                ? byCount(first)
                : base.file().start().orElseThrow().time();
        for (int i = first; i <= last; i++) {
            ChainedFile chained = chain.get(i);
            double afterS = (chained.countS() - base.countS()) * (1 + slope);
            boolean late = slope == 0
                    && chained.fromFrame() == 0
                    && i > first
                    && stepS(i) > 0
                    && deviationS(first, i, 0) >= ROUNDING_S;
            if (late) {
                warn(
                        chained,
                        "has a time %.1f s after the end of the samples before it. That is treated as "
                                + "rounding; if the recorder paused, times from there on are that much early.",
                        deviationS(first, i, 0));
            }
            placed.add(new PlacedFile(
                    chained.file(),
                    i == first ? joint : late ? PlacedFile.Joint.DOUBTFUL : PlacedFile.Joint.JOINED,
                    chained.fromFrame(),
                    Optional.of(start.plusNanos(Math.round(1e9 * afterS))),
                    1 + slope));
        }
    }

    /** A file's start by the samples of the one that was placed before it. */
    private Instant byCount(int index) {
        return placed.get(placed.size() - 1).start().orElseThrow().plusNanos(Math.round(1e9 * lengthS(index)));
    }

    private void emitPauses(int first, int last, boolean goesOn) {
        for (int i = first; i <= last; i++) {
            emit(i, i, 0, goesOn && i == first);
        }
        warn(
                chain.get(first),
                "and the files after it have times that differ from the count of samples by more than a clock can "
                        + "drift; each starts at its own time, known to a second.");
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation's library is not among the module's.
    private void warn(ChainedFile chained, String format, Object... values) {
        notes.add(chained.file().path() + " " + String.format(Locale.ROOT, format, values), recorder, format);
    }

    private PlacedFile.Joint apart() {
        return placed.isEmpty() ? PlacedFile.Joint.FIRST : PlacedFile.Joint.APART;
    }

    /** By how much the lead grows at the joint before a file. */
    private double stepS(int index) {
        return chain.get(index).leadS() - chain.get(index - 1).leadS();
    }

    /** The median by size. */
    private double usualStepS(int first, int last) {
        return IntStream.rangeClosed(first + 1, last)
                .mapToObj(this::stepS)
                .sorted(Comparator.comparingDouble(Math::abs))
                .skip(Math.max(0, last - first - 1) / 2)
                .findFirst()
                .orElse(0.0);
    }

    private double lengthS(int index) {
        return chain.get(index).countS() - chain.get(index - 1).countS();
    }

    private double allowedS(int index) {
        return mostDriftS(lengthS(index));
    }

    /** How far a file's lead lies from a line through another's. */
    private double deviationS(int first, int index, double slope) {
        return chain.get(index).leadS()
                - chain.get(first).leadS()
                - slope * (chain.get(index).countS() - chain.get(first).countS());
    }

    private double largestDeviationS(int first, int last, double slope) {
        return IntStream.rangeClosed(first, last)
                .mapToDouble(i -> Math.abs(deviationS(first, i, slope)))
                .max()
                .orElse(0);
    }

    /** The index with the greatest value. Among equals it is the middle one, which keeps the work small. */
    private static int most(int from, int to, IntToDoubleFunction value) {
        return IntStream.rangeClosed(from, to)
                .boxed()
                .max(Comparator.comparingLong((Integer i) -> Math.round(100 * value.applyAsDouble(i)))
                        .thenComparingInt(i -> -Math.abs(2 * i - from - to)))
                .orElse(from);
    }
}
