package org.otolith.engine.feed;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.feed.PipeLog.Moment;
import org.otolith.engine.time.Micros;

/**
 * Dates a live input's frames by the moments at which they came.
 *
 * <p>A delivery's <i>lag</i> is its moment less the duration of all frames up to its end. Buffers and stalls only add
 * to the lag, so the least lag, the <i>floor</i>, dates the frames. A card's drift moves the floor slowly. Lost frames
 * raise it at once and for good. So frames that come off the floor are held back until one of these happens:
 *
 * <ol>
 *   <li>The lag returns to the floor. The frames were only late.
 *   <li>The lag settles on another floor. If that is higher, the difference is a gap.
 *   <li>Neither happens for long. The frames are counted on from the old floor.
 * </ol>
 *
 * <p>Lags are on the monotonic clock, so a step of the time of day is never taken for a gap.
 */
final class LiveClock {
    /** A smaller change of the floor is followed as drift. Less takes a busy computer's jitter for gaps. */
    private static final double MIN_STEP_S = 0.05;

    /** Deliveries this near the least lag lie on one floor. More takes a slow catching up for a gap. */
    private static final double FLAT_S = 0.02;

    /** A floor needs this many deliveries, over this much signal. More misses overruns that follow each other. */
    private static final int MIN_DELIVERIES = 3;

    private static final double MIN_FLOOR_S = 0.5;

    /** A new floor counts once this much signal has come with no lower lag. It delays the packets after a gap. */
    private static final double SETTLE_S = 2;

    private static final double MAX_HOLD_S = 10;

    /** The floor is the least lag over this much signal. More rides out jitter, and trails a drift further. */
    private static final double DRIFT_WINDOW_S = 10;

    /** The fastest drift that is followed, in seconds a second. */
    private static final double MAX_DRIFT = 2e-3;

    /** Reads that come this many times faster than they were recorded are one delivery. */
    private static final double BURST_PACE = 4;

    /** An input that gets this far ahead before it has had a floor is a file, not a start-up's backlog. */
    private static final double FILE_LEAD_S = 60;

    /** An input with no floor is reported once it is this far behind. */
    private static final double FAR_BEHIND_S = 1;

    private final int rateHz;
    private final Consumer<Mark> marks;
    private final Consumer<String> warnings;
    private final Deque<Delivery> held = new ArrayDeque<>();

    /** The deliveries on the floor within the drift's window, without those that a later one has undercut. */
    private final Deque<Delivery> lowest = new ArrayDeque<>();

    private Pace pace = Pace.UNKNOWN;
    private @Nullable Delivery newest;
    private long firstNanos;
    private double floorS;
    private long epochMicros;
    private long lostFrames;
    private long datedFrames;
    private boolean toldOfNoFloor;

    private enum Pace {
        UNKNOWN,
        LIVE,
        FILE
    }

    /**
     * Dates the frames from {@code fromFrame} on. A frame's index in its run is its own plus {@code lostFrames}, and
     * {@code start} is the time of index 0. {@code breaks} is set after a gap or a step, and not for drift.
     */
    record Mark(long fromFrame, long lostFrames, Instant start, boolean breaks) {}

    /** Frames that came together, by {@code atS} on the monotonic clock, whose zero was then {@code epochMicros}. */
    private record Delivery(long fromFrame, long toFrame, double atS, double lagS, long epochMicros) {}

    LiveClock(int rateHz, Consumer<Mark> marks, Consumer<String> warnings) {
        this.rateHz = rateHz;
        this.marks = marks;
        this.warnings = warnings;
    }

    /** The frames before this one have their marks. */
    long datedFrames() {
        return datedFrames;
    }

    /** Whether the input has kept the clock's pace, as a sound card does and a file does not. */
    boolean isLive() {
        return pace == Pace.LIVE;
    }

    /** By this moment, this many frames had come in all. */
    void came(long frames, Moment moment) {
        Delivery before = newest;
        long fromFrame = before == null ? 0 : before.toFrame;
        if (frames <= fromFrame) {
            return;
        }
        if (before == null) {
            firstNanos = moment.nanos();
            epochMicros = Micros.of(moment.time());
        }
        double atS = (moment.nanos() - firstNanos) / 1e9;
        double sinceS = before == null ? 0 : atS - before.atS;
        if (!held.isEmpty() && sinceS * BURST_PACE < seconds(frames - fromFrame)) {
            fromFrame = held.removeLast().fromFrame;
        }
        long epoch = pace == Pace.FILE ? epochMicros : Micros.of(moment.time()) - Math.round(1e6 * atS);
        Delivery delivery = new Delivery(fromFrame, frames, atS, atS - seconds(frames), epoch);
        newest = delivery;
        held.add(delivery);
        if (pace == Pace.UNKNOWN && delivery.lagS < -FILE_LEAD_S) {
            pace = Pace.FILE;
        }
        if (pace != Pace.FILE) {
            settle(SETTLE_S);
        }
        if (pace == Pace.FILE) {
            dateAll();
        } else if (pace == Pace.LIVE && Math.abs(delivery.lagS - floorS) <= MIN_STEP_S) {
            followDrift(delivery, sinceS);
            dateAll();
        } else {
            giveUpOldest(delivery);
        }
    }

    /** Dates all that has come, since no more comes for now. */
    void pause(boolean bufferIsFull) {
        if (pace != Pace.FILE) {
            settle(MIN_FLOOR_S);
        }
        if (bufferIsFull && pace == Pace.UNKNOWN) {
            pace = Pace.FILE;
        }
        dateAll();
    }

    private void followDrift(Delivery delivery, double sinceS) {
        while (!lowest.isEmpty() && lowest.getLast().lagS >= delivery.lagS) {
            lowest.removeLast();
        }
        lowest.add(delivery);
        while (seconds(delivery.toFrame - lowest.element().toFrame) > DRIFT_WINDOW_S) {
            lowest.remove();
        }
        double mostS = MAX_DRIFT * Math.min(sinceS, SETTLE_S);
        floorS += Math.max(-mostS, Math.min(mostS, lowest.element().lagS - floorS));
        toldOfNoFloor = false;
    }

    /** Moves to each new floor that the held deliveries show, if {@code afterS} of signal has followed its start. */
    private void settle(double afterS) {
        while (!held.isEmpty()) {
            double leastS = held.stream().mapToDouble(Delivery::lagS).min().orElseThrow();
            List<Delivery> flat =
                    held.stream().filter(d -> d.lagS <= leastS + FLAT_S).toList();
            Delivery first = flat.get(0);
            Delivery last = flat.get(flat.size() - 1);
            if (flat.size() < MIN_DELIVERIES
                    || seconds(last.toFrame - first.toFrame) < MIN_FLOOR_S
                    || seconds(held.getLast().toFrame - first.toFrame) < afterS) {
                return;
            }
            moveTo(leastS, flat);
            while (datedFrames < last.toFrame) {
                date(held.remove(), false);
            }
        }
    }

    private void moveTo(double newFloorS, List<Delivery> flat) {
        double stepS = newFloorS - floorS;
        boolean steps = datedFrames > 0 && Math.abs(stepS) > MIN_STEP_S;
        if (steps && stepS > 0) {
            dateBacklog(newFloorS, flat);
            lostFrames += Math.round(stepS * rateHz);
            warn(
                    "Standard input lost %.2f s of samples at %s, as in a sound card's overrun; they count as a gap.",
                    stepS, timeOf(datedFrames));
        } else if (steps) {
            warn(
                    "Standard input got %.2f s ahead of the computer's clock; its times step back by that at %s.",
                    -stepS, timeOf(datedFrames));
        }
        floorS = newFloorS;
        pace = Pace.LIVE;
        lowest.clear();
        lowest.add(flat.get(flat.size() - 1));
        date(held.remove(), steps);
    }

    /**
     * A source loses frames when the buffers after it are full. So what comes first after a stall, and has waited
     * longer than a usual delivery does, was recorded before the gap.
     */
    private void dateBacklog(double newFloorS, List<Delivery> flat) {
        double usualS = flat.stream().mapToDouble(this::lengthS).sorted().toArray()[flat.size() / 2];
        while (held.element().lagS + lengthS(held.element()) - newFloorS > usualS + MIN_STEP_S) {
            date(held.remove(), false);
        }
    }

    private void giveUpOldest(Delivery latest) {
        while (!held.isEmpty() && latest.atS - held.element().atS > MAX_HOLD_S) {
            Delivery oldest = held.remove();
            date(oldest, false);
            if (!toldOfNoFloor && oldest.lagS - floorS > FAR_BEHIND_S && latest.lagS > oldest.lagS) {
                toldOfNoFloor = true;
                warn(
                        "Standard input is %.1f s behind the computer's clock at %s, and keeps no steady pace. If it "
                                + "is losing samples, its times are too early; check the source and its sample rate.",
                        oldest.lagS - floorS, timeOf(datedFrames));
            }
        }
    }

    private void dateAll() {
        while (!held.isEmpty()) {
            date(held.remove(), false);
        }
    }

    private void date(Delivery delivery, boolean afterStep) {
        double setS = pace == Pace.FILE ? 0 : (delivery.epochMicros - epochMicros) / 1e6;
        boolean wasSet = Math.abs(setS) > MIN_STEP_S;
        if (wasSet) {
            warn(
                    "The computer's clock stepped by %+.2f s at %s; the times of standard input follow it.",
                    setS, timeOf(datedFrames));
        }
        epochMicros += Math.round(1e6 * setS);
        marks.accept(new Mark(delivery.fromFrame, lostFrames, timeOf(-lostFrames), afterStep || wasSet));
        datedFrames = delivery.toFrame;
    }

    private Instant timeOf(long frame) {
        return Micros.toInstant(epochMicros + Math.round(1e6 * (floorS + seconds(frame))));
    }

    private void warn(String format, double seconds, Instant time) {
        warnings.accept(String.format(Locale.ROOT, format, seconds, time.truncatedTo(ChronoUnit.MILLIS)));
    }

    private double lengthS(Delivery delivery) {
        return seconds(delivery.toFrame - delivery.fromFrame);
    }

    private double seconds(long frames) {
        return (double) frames / rateHz;
    }
}
