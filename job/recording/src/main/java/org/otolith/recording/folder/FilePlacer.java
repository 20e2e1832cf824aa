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
 * Tells rounding from pauses and from drift. A file's <i>lead</i> is how far its stated start lies after the count of
 * the samples before it.
 *
 * <ul>
 *   <li>Leads that stay within the times' rounding or jitter mean nothing, and times come from the count.
 *   <li>Leads that grow no faster than a crystal can err are drift, and times follow the stated ones.
 *   <li>Leads that jump or grow faster are pauses, and each file starts at its stated time.
 * </ul>
 */
final class FilePlacer {
    /** A time to the millisecond is off by less than this. */
    private static final double EXACT_S = 0.002;

    /** Two times that are cut to whole seconds differ from the truth by less than one. */
    private static final double ROUNDING_S = 1 - EXACT_S;

    private static final double JITTER_S = 1.5;

    /** A step back of an exact time by less than this may be rounding and drift. */
    private static final double JITTERING_S = 0.005;

    private final String recorder;
    private final PlanNotes notes;
    private final List<PlacedFile> placed = new ArrayList<>();

    /** The files of one chain, in which each may go on from the last. */
    private final List<Link> chain = new ArrayList<>();

    /**
     * A file in a chain.
     *
     * @param countS from the chain's first sample to the file's, by the count
     * @param leadS by how much its stated start is later than that
     */
    private record Link(RecordingFile file, long fromFrame, double countS, double leadS) {}

    private FilePlacer(String recorder, PlanNotes notes) {
        this.recorder = recorder;
        this.notes = notes;
    }

    /** A thousandth over seconds, and a ten-thousandth over hours, where a second is more likely a pause. */
    static double mostDriftS(double seconds) {
        return Math.min(1e-3 * seconds, 0.5 + 1e-4 * seconds);
    }

    static List<PlacedFile> place(RecorderGrouper.Group group, SampleComparer sound, PlanNotes notes) {
        FilePlacer joints = new FilePlacer(group.name(), notes);
        group.files().forEach(file -> joints.add(file, sound));
        joints.endChain();
        return joints.placed;
    }

    private void add(RecordingFile file, SampleComparer sound) {
        if (file.start().isEmpty()) {
            endChain();
            placed.add(new PlacedFile(file, PlacedFile.Joint.FIRST, 0, Optional.empty(), 1));
            return;
        }
        Link link = chain.isEmpty() ? null : following(chain.get(chain.size() - 1), file, sound);
        if (link == null) {
            endChain();
            chain.add(new Link(file, 0, 0, 0));
        } else if (link.fromFrame() > 0 && link.fromFrame() >= file.frames()) {
            notes.skip(
                    file.path(),
                    "a part of " + chain.get(chain.size() - 1).file().path());
        } else {
            chain.add(link);
        }
    }

    private @Nullable Link following(Link last, RecordingFile file, SampleComparer sound) {
        RecordingFile before = last.file();
        double stepS = before.stepS(file);
        OptionalLong within = stepS < -EXACT_S ? sound.placeIn(before, file) : OptionalLong.empty();
        // Two times that jitter may each be off.
        double nearS = 2 * file.start().orElseThrow().toleranceS() + mostDriftS(before.durationS());
        if (within.isEmpty() && before.overlaps(file) && -stepS >= Math.min(nearS, before.durationS() / 2)) {
            notes.add(
                    ("%s starts before %s ends, with other samples; both are read as their times "
                                    + "say, of which one is wrong if one recorder made both.")
                            .formatted(file.path(), before.path()),
                    recorder,
                    "overlap");
            return null;
        }
        double countS =
                within.isPresent() ? (double) within.getAsLong() / file.format().sampleRateHz() : before.durationS();
        double leadS = stepS + before.durationS() - countS;
        return (leadS <= nearS || within.isPresent()) && file.format().hasSameRateAndChannels(before.format())
                ? new Link(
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
        if (chain.stream().allMatch(link -> link.file().start().orElseThrow().exact())) {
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
        if (strayS(0, last, 0) <= (jitters ? toleranceS : EXACT_S)) {
            emit(0, last, 0, false);
            if (jitters) {
                doubt(
                        chain.get(0),
                        "and the files after it have times that jitter by up to %.3f s against their "
                                + "samples; times come from the count of samples.",
                        strayS(0, last, 0));
            }
            return;
        }
        double pace = 1;
        for (int i = 0; i <= last; i++) {
            Link link = chain.get(i);
            boolean joins = i > 0 && (link.fromFrame() > 0 || Math.abs(stepS(i)) <= toleranceS + allowedS(i));
            if (i < last && Math.abs(stepS(i + 1)) <= EXACT_S + allowedS(i + 1) && lengthS(i + 1) > 0) {
                pace = 1 + stepS(i + 1) / lengthS(i + 1);
            }
            placed.add(new PlacedFile(
                    link.file(),
                    joins ? PlacedFile.Joint.JOINED : apart(),
                    link.fromFrame(),
                    link.file().start().map(StartTime::time),
                    pace));
        }
    }

    /** Works through the chain in stretches of one kind. A stack, since a long chain may break at every joint. */
    private void placeRounded() {
        record Stretch(int first, int last, boolean goesOn) {}
        Deque<Stretch> stretches = new ArrayDeque<>(List.of(new Stretch(0, chain.size() - 1, false)));
        while (!stretches.isEmpty()) {
            Stretch stretch = stretches.pop();
            int first = stretch.first();
            int last = stretch.last();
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
            if (strayS(first, last, 0) <= JITTER_S && !(stretch.goesOn() && drifts)) {
                emit(first, last, 0, stretch.goesOn());
            } else if (first < last && Math.abs(stepS(jump) - usualS) > JITTER_S) {
                stretches.push(new Stretch(jump, last, false));
                stretches.push(new Stretch(first, jump - 1, stretch.goesOn()));
            } else if (strayS(first, last, slope) > JITTER_S) {
                int knot = most(first + 1, last - 1, i -> Math.abs(offS(first, i, slope)));
                stretches.push(new Stretch(knot, last, true));
                stretches.push(new Stretch(first, knot, stretch.goesOn()));
            } else if (drifts) {
                emit(first, last, slope, stretch.goesOn());
            } else {
                emitPauses(first, last, stretch.goesOn());
            }
        }
    }

    /** Lays files on a line from the first one's time. A stretch that goes on from another shares that file. */
    private void emit(int first, int last, double slope, boolean goesOn) {
        Link base = chain.get(first);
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
            Link link = chain.get(i);
            double afterS = (link.countS() - base.countS()) * (1 + slope);
            boolean late =
                    slope == 0 && link.fromFrame() == 0 && i > first && stepS(i) > 0 && offS(first, i, 0) >= ROUNDING_S;
            if (late) {
                doubt(
                        link,
                        "has a time %.1f s after the end of the samples before it. That is taken for "
                                + "rounding; if the recorder paused, times from there on are that much early.",
                        offS(first, i, 0));
            }
            placed.add(new PlacedFile(
                    link.file(),
                    i == first ? joint : late ? PlacedFile.Joint.DOUBTFUL : PlacedFile.Joint.JOINED,
                    link.fromFrame(),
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
        doubt(
                chain.get(first),
                "and the files after it have times that run away from their samples, faster "
                        + "than a clock drifts; each starts at its own time, known to a second.");
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation's library is not among the module's.
    private void doubt(Link link, String format, Object... values) {
        notes.add(link.file().path() + " " + String.format(Locale.ROOT, format, values), recorder, format);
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
    private double offS(int first, int index, double slope) {
        return chain.get(index).leadS()
                - chain.get(first).leadS()
                - slope * (chain.get(index).countS() - chain.get(first).countS());
    }

    private double strayS(int first, int last, double slope) {
        return IntStream.rangeClosed(first, last)
                .mapToDouble(i -> Math.abs(offS(first, i, slope)))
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
