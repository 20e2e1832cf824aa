package org.otolith.modem.array;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.link.LinkMemory;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

/**
 * One array's stage. It gathers the hydrophones' residuals in windows on a grid of time. It decodes a window once every
 * hydrophone has delivered it or is too late, and sends out the transmissions that begin in it. {@code L} is the type
 * of {@link ResidualChunk#label}.
 */
public final class ArrayCombiner<L> {
    /** In packet lengths. Longer windows repeat less work, and cost delay and state. */
    private static final int CORE_PACKETS = 16;

    /** Room for the packets that overlap those at the core's start. More cancels longer chains, and repeats work. */
    private static final int BEFORE_PACKETS = 2;

    /** The same at its end, and the last packet's own length. */
    private static final int AFTER_PACKETS = 3;

    /**
     * Past its patience, an array holds this much of each hydrophone for samples that are still in their passes. More
     * rides out longer stalls, for state.
     */
    private static final Duration MAX_BACKLOG = Duration.ofSeconds(30);

    /** Separate ranges of time that are known to be done. More bounds the state less, and stops older replays. */
    private static final int MAX_DONE_RANGES = 2000;

    /** A window this near the array's front may hold the newest samples of members that are in step. */
    private static final int NEAR_FRONT_CORES = 3;

    private final HydrophoneArray array;
    private final WindowDecoder<L> windowDecoder;
    private final ArrayLinks links;
    private final Geometry geometry;
    private final int rateHz;
    private final long delayMicros;
    private final long echoMicros;
    private final long coreMicros;
    private final long beforeMicros;
    private final long afterMicros;

    /** Where the stage's results go. */
    public interface Output<L> {
        /** One packet that was sent, with its receptions in time order. */
        void transmission(List<Reception<L>> receptions);

        /** Samples and packets of a hydrophone that came after the array had gone on without them. */
        default void late(double seconds, int packets) {}

        default void leftOut(LeftOut leftOut) {}

        /** A hydrophone's ration ran out in a window. */
        default void overRation(String hydrophone) {}

        /** How many frames of one window passed every test but the CRC. */
        default void wrongFrames(int count) {}
    }

    /** What a window is still waited for. */
    private enum Waiting {
        FOR_ALL,
        FOR_THE_PASSES,
        FOR_NOTHING
    }

    /** Arrays that run in one thread may share a decoder. */
    public ArrayCombiner(HydrophoneArray array, ReceiverSettings settings, JointDecoder decoder) {
        this.array = array;
        Profile profile = settings.profile();
        echoMicros = Math.round(1e6 * EchoRule.of(settings).maxSeconds());
        geometry = Geometry.of(profile);
        rateHz = profile.basebandRateHz();
        long packetMicros = micros(geometry.packetSamples());
        delayMicros = array.maxDelay().toMillis() * 1000 + micros(geometry.timingSlackSamples());
        // A transmission from the core arrives up to a delay after it, and each arrival needs a delay on both sides.
        long reachMicros = 2 * delayMicros + AFTER_PACKETS * packetMicros;
        coreMicros = Math.max(CORE_PACKETS * packetMicros, reachMicros);
        long longEchoMicros = Math.max(0, echoMicros - packetMicros);
        beforeMicros = delayMicros + BEFORE_PACKETS * packetMicros + longEchoMicros;
        afterMicros = reachMicros + longEchoMicros;
        links = new ArrayLinks(new LinkLearner(geometry.taps(), Kernels.best()), rateHz);
        long slackMicros = packetMicros / 2;
        SampleRange inner = new SampleRange(
                (beforeMicros - slackMicros) * rateHz / 1_000_000,
                (beforeMicros + coreMicros + delayMicros + slackMicros) * rateHz / 1_000_000);
        windowDecoder = new WindowDecoder<>(
                decoder,
                links,
                geometry,
                rateHz,
                micros(geometry.spanSamples()),
                array.maxDelay().toMillis() * rateHz / 1e3,
                inner,
                new SampleRange(beforeMicros * rateHz / 1_000_000, (beforeMicros + coreMicros) * rateHz / 1_000_000));
    }

    /** Notes that a block has entered the job. */
    public void announce(ArrayState<L> state, String hydrophone, TimeRange range, Output<L> out) {
        LatenessTracker lateness = new LatenessTracker(array, state);
        lateness.entered(hydrophone, range);
        lateness.majority().entered(hydrophone, range).ifPresent(verdict -> leaveOut(state, verdict, out));
        if (!state.early.isEmpty()) {
            release(state, hydrophone, out);
            advanceInTurn(state, out);
        }
    }

    private void leaveOut(ArrayState<L> state, Majority.Verdict verdict, Output<L> out) {
        String hydrophone = verdict.leftOut().hydrophone();
        TimeRange range = verdict.range();
        state.chunks.removeIf(chunk -> chunk.hydrophone().equals(hydrophone)
                && chunk.range(rateHz).overlaps(range.fromMicros(), range.toMicros()));
        state.pending.removeIf(
                reception -> reception.hydrophone().equals(hydrophone) && range.contains(reception.micros()));
        verdict.unused().ifPresent(unused -> reopen(state, unused));
        out.leftOut(verdict.leftOut());
    }

    /** Lets the windows that read a range be decoded again, once the majority comes to them. */
    private void reopen(ArrayState<L> state, TimeRange range) {
        TimeRange cores = new TimeRange(
                Math.floorDiv(range.fromMicros() - afterMicros, coreMicros) * coreMicros,
                (Math.floorDiv(range.toMicros() + beforeMicros, coreMicros) + 2) * coreMicros);
        List<TimeRange> kept =
                state.done.stream().flatMap(done -> done.without(cores)).toList();
        state.done.clear();
        state.done.addAll(kept);
    }

    public void accept(ArrayState<L> state, ResidualChunk<L> chunk, Output<L> out) {
        state.early.add(chunk);
        release(state, chunk.hydrophone(), out);
        advanceInTurn(state, out);
    }

    /** A chunk that is ahead of the announcements would make the other hydrophones look late, so it waits for them. */
    private void release(ArrayState<L> state, String hydrophone, Output<L> out) {
        LatenessTracker lateness = new LatenessTracker(array, state);
        List<ResidualChunk<L>> own = state.early.stream()
                .filter(chunk -> chunk.hydrophone().equals(hydrophone))
                .toList();
        int count = own.size();
        // Blocks that have a time only now and then are never announced where their chunks lie.
        boolean tooMany = own.stream()
                        .mapToLong(chunk -> chunk.baseband().samples().length())
                        .sum()
                > MAX_BACKLOG.toSeconds() * rateHz;
        while (count > 0
                && !tooMany
                && !lateness.hasEntered(hydrophone, own.get(count - 1).range(rateHz))) {
            count--;
        }
        for (ResidualChunk<L> chunk : own.subList(0, count)) {
            state.early.remove(chunk);
            take(state, chunk, out);
        }
    }

    private void advanceInTurn(ArrayState<L> state, Output<L> out) {
        advance(
                state,
                new LatenessTracker(array, state).allHaveEnded() ? Waiting.FOR_THE_PASSES : Waiting.FOR_ALL,
                out);
    }

    private void take(ArrayState<L> state, ResidualChunk<L> chunk, Output<L> out) {
        LatenessTracker lateness = new LatenessTracker(array, state);
        TimeRange range = chunk.range(rateHz);
        lateness.delivered(
                chunk.hydrophone(),
                range,
                chunk.baseband().last() && chunk.flush().isEmpty());
        state.chunks.removeIf(old -> old.flush().isPresent()
                && !old.flush().equals(chunk.flush())
                && old.run() == chunk.run()
                && old.hydrophone().equals(chunk.hydrophone()));
        boolean leftOut = lateness.majority().isLeftOut(chunk.hydrophone(), range);
        int latePackets = 0;
        for (DecodedPacket packet : chunk.baseband().known()) {
            Reception<L> reception = chunk.reception(packet, true);
            if (packet.kind().isEcho()) {
                continue;
            }
            if (isDone(state, reception.micros())) {
                latePackets++;
            } else if (!leftOut) {
                grouper(state).add(reception);
            }
        }
        if (!leftOut && openWindows(state, range).findAny().isPresent()) {
            state.chunks.add(chunk);
        }
        if (!leftOut && chunk.flush().isEmpty()) {
            chunk.baseband().soundings().forEach(sounding -> links.add(state, chunk, sounding));
        }
        if (chunk.flush().isEmpty() && (latePackets > 0 || isDone(state, range.fromMicros()))) {
            double lateS = isDone(state, range.fromMicros()) ? (range.toMicros() - range.fromMicros()) / 1e6 : 0;
            out.late(lateS, latePackets);
            if (!leftOut) {
                out.leftOut(new LeftOut(chunk.hydrophone(), LeftOut.Cause.LATE, 0, lateS, 0));
            }
        }
    }

    /**
     * Decodes what has come, for when nothing more does. The last windows stay open, should the samples go on.
     *
     * @param passesAreEmpty if not, the job may only be slow, and samples that have entered it are still waited for
     */
    public void flush(ArrayState<L> state, boolean passesAreEmpty, Output<L> out) {
        while (passesAreEmpty && !state.early.isEmpty()) {
            take(state, state.early.remove(0), out);
        }
        advance(state, passesAreEmpty ? Waiting.FOR_NOTHING : Waiting.FOR_THE_PASSES, out);
    }

    private void advance(ArrayState<L> state, Waiting waiting, Output<L> out) {
        LatenessTracker lateness = new LatenessTracker(array, state);
        long[] windows = state.chunks.stream()
                .flatMapToLong(chunk -> openWindows(state, chunk.range(rateHz)))
                .sorted()
                .distinct()
                .toArray();
        long mostWindows = 3 + array.patience().plus(MAX_BACKLOG).toMillis() * 1000 / coreMicros;
        long frontMicros = lateness.majority().front();
        List<TimeRange> inDoubt = lateness.majority().inDoubt().toList();
        // What a stray sends ahead of the array has a limit of its own, so that it cannot push the others' windows out.
        long reached = Arrays.stream(windows)
                .filter(window -> range(window).fromMicros() <= frontMicros + NEAR_FRONT_CORES * coreMicros)
                .count();
        boolean previousWaits = false;
        Optional<Map<String, LinkMemory>> linksOfDone = Optional.empty();
        for (int i = 0; i < windows.length; i++) {
            TimeRange range = range(windows[i]);
            boolean overdue = (i < reached ? reached : windows.length) - i > mostWindows;
            boolean past = lateness.isPast(range, frontMicros);
            // Neighbours go in order, or a packet on their border would make two transmissions.
            boolean waits = (previousWaits && windows[i - 1] == windows[i] - 1)
                    || (waiting != Waiting.FOR_NOTHING && lateness.isOnItsWay(range))
                    || (waiting == Waiting.FOR_ALL
                            && (!past
                                    || lateness.expects(range, frontMicros)
                                    || inDoubt.stream()
                                            .anyMatch(r -> r.overlaps(range.fromMicros(), range.toMicros()))));
            previousWaits = waits && !overdue;
            if (previousWaits) {
                continue;
            }
            TimeRange core = new TimeRange(windows[i] * coreMicros, (windows[i] + 1) * coreMicros);
            // A window that stays open is decoded again, so what it teaches serves only the rest of this loop.
            if (!past && !overdue && linksOfDone.isEmpty()) {
                linksOfDone = Optional.of(ArrayLinks.copyOf(state));
            }
            for (WindowDecoder.Result<L> result : windowDecoder.decode(state, range, grouper(state))) {
                out.wrongFrames(result.wrongFrames());
                if (result.cutShort()) {
                    out.overRation(result.chunk().hydrophone());
                }
                result.soundingsIn(core, rateHz).forEach(sounding -> links.add(state, result.chunk(), sounding));
            }
            links.learnBefore(state, core.toMicros());
            send(state, new TimeRange(core.fromMicros() - coreMicros, core.toMicros()), out);
            if (past || overdue) {
                markDone(state, core);
                forget(state);
            }
        }
        linksOfDone.ifPresent(state.links::putAll);
        state.links.keySet().retainAll(array.hydrophones());
    }

    private void send(ArrayState<L> state, TimeRange range, Output<L> out) {
        grouper(state).send(range, receptions -> {
            if (new ClockVotes(array, state).admits(receptions, out::leftOut)) {
                out.transmission(receptions);
            }
        });
    }

    private void forget(ArrayState<L> state) {
        state.chunks.removeIf(
                chunk -> openWindows(state, chunk.range(rateHz)).findAny().isEmpty());
        List<TimeRange> held =
                state.chunks.stream().map(chunk -> chunk.range(rateHz)).toList();
        Predicate<Reception<L>> far = reception -> held.stream()
                .noneMatch(range ->
                        range.overlaps(reception.micros() - coreMicros, reception.micros() + coreMicros + echoMicros));
        state.sent.removeIf(transmission -> far.test(transmission.get(0)));
        state.pending.removeIf(far);
    }

    /** The windows that read a range and are not done. */
    private LongStream openWindows(ArrayState<L> state, TimeRange range) {
        return LongStream.rangeClosed(
                        Math.floorDiv(range.fromMicros() - afterMicros, coreMicros),
                        Math.floorDiv(range.toMicros() + beforeMicros + windowDecoder.reachMicros(), coreMicros))
                .filter(window -> !isDone(state, window * coreMicros + coreMicros / 2));
    }

    private TimeRange range(long window) {
        return new TimeRange(window * coreMicros - beforeMicros, (window + 1) * coreMicros + afterMicros);
    }

    private static boolean isDone(ArrayState<?> state, long micros) {
        for (int i = state.done.size() - 1; i >= 0; i--) {
            if (state.done.get(i).contains(micros)) {
                return true;
            }
        }
        return false;
    }

    private static void markDone(ArrayState<?> state, TimeRange core) {
        Predicate<TimeRange> touches = range -> range.overlaps(core.fromMicros() - 1, core.toMicros() + 1);
        TimeRange joined = state.done.stream().filter(touches).reduce(core, TimeRange::hull);
        state.done.removeIf(touches);
        state.done.add(joined);
        if (state.done.size() > MAX_DONE_RANGES) {
            state.done.remove(0);
        }
    }

    private ReceptionGrouper<L> grouper(ArrayState<L> state) {
        return new ReceptionGrouper<>(state, delayMicros, micros(geometry.samePacketSamples()), echoMicros);
    }

    private long micros(long samples) {
        return samples * 1_000_000 / rateHz;
    }
}
