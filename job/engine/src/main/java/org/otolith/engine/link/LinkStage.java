package org.otolith.engine.link;

import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.loss.Finding;
import org.otolith.modem.loss.LossFinder;
import org.otolith.modem.loss.LossState;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/**
 * The stage after the last pass that counts each link's packets, minute by minute. The residual's chunks list the
 * decoded packets, and the modem's {@link LossFinder} finds the lost ones. Each packet is counted in exactly one
 * {@link Minute} that is written. Not thread-safe.
 */
public final class LinkStage {
    private final LossFinder finder;
    private final int rateHz;
    private final int packetSamples;
    private final double maxEchoS;

    /** Receives the stage's results. */
    public interface Output {
        /** Counts that the stage does not change again. */
        void minute(Minute minute);

        /** Each loss, echo and burst, when it is found. */
        default void found(Tagged<Finding> finding) {}

        /** What a user may need advice on. */
        default void observe(String hydrophone, Observation observation) {}
    }

    public LinkStage(ReceiverSettings settings) {
        finder = new LossFinder(settings, Kernels.best());
        rateHz = settings.profile().basebandRateHz();
        packetSamples = Geometry.of(settings.profile()).packetSamples();
        maxEchoS = EchoRule.of(settings).maxSeconds();
    }

    /** Takes the next chunk of the last pass's residual. It ignores those of a flush, whose samples come again. */
    public void accept(LinkState state, Tagged<BasebandChunk> residual, Output out) {
        Tag tag = residual.tag();
        if (tag.flush() != null) {
            return;
        }
        BasebandChunk chunk = residual.value();
        boolean first = !state.stretches.containsKey(tag.stretch());
        LinkState.Stretch stretch = state.stretches.computeIfAbsent(
                tag.stretch(),
                number -> new LinkState.Stretch(tag.timeline().latest().run(), LossState.startingAt(chunk.start())));
        for (DecodedPacket packet : chunk.known()) {
            if (!packet.kind().isEcho()) {
                tally(state, tag, packet.user(), packet.sample()).add(packet.measurements());
            }
        }
        long minuteBefore = minuteOf(stretch.losses().doneSample);
        finder.accept(stretch.losses(), state.memory, chunk, finding -> count(state, residual, finding, out));
        if (chunk.last()) {
            state.stretches.remove(tag.stretch());
        }
        if (first || chunk.last() || minuteOf(stretch.losses().doneSample) > minuteBefore) {
            writeFinished(state, stretch.run(), out);
        }
    }

    /** Takes a status in its turn among the chunks. After a silence or a run's end, it writes the minutes so far. */
    public void accept(LinkState state, HydrophoneStatus status, Output out) {
        if (status.getState() == HydrophoneState.ENDED) {
            write(state, start -> start.run().equals(status.getRun()), out);
        } else if (status.getState() != HydrophoneState.LIVE) {
            finish(state, out);
        }
    }

    /** Writes all the counts so far. */
    public void finish(LinkState state, Output out) {
        write(state, start -> true, out);
    }

    private void count(LinkState state, Tagged<BasebandChunk> residual, Finding finding, Output out) {
        BasebandChunk chunk = residual.value();
        // A packet that the end of the samples cuts short says nothing about its link.
        if (chunk.last()
                && finding.sample() + packetSamples
                        > chunk.start() + chunk.samples().length()) {
            return;
        }
        if (finding instanceof Finding.Loss loss) {
            tally(state, residual.tag(), loss.user(), loss.sample()).add(loss);
        } else if (finding instanceof Finding.Echo echo && echo.lagS() > maxEchoS) {
            out.observe(residual.hydrophone(), new Observation.UndecodedEcho(echo.lagS()));
        }
        out.found(residual.with(finding));
    }

    private LinkTally tally(LinkState state, Tag tag, int user, long sample) {
        long number = minuteOf(sample);
        Origin origin = tag.timeline().at((double) sample / rateHz);
        Minute minute = state.minutes.stream()
                .filter(open ->
                        open.start().number() == number && open.start().run().equals(origin.run()))
                .findAny()
                .orElse(null);
        if (minute == null) {
            Minute.Start start =
                    new Minute.Start(origin.run(), number, origin.timeAt((double) number * Minute.SECONDS));
            minute = new Minute(origin.hydrophone(), start, new TreeMap<>());
            state.minutes.add(minute);
        }
        return minute.tallies().computeIfAbsent(user, absent -> new LinkTally());
    }

    /**
     * A minute is finished once no stretch is in it, and a stretch of its run has passed it. So a gap does not split a
     * minute's record: the minute waits for the stretch after the gap.
     */
    private void writeFinished(LinkState state, String run, Output out) {
        List<Long> reached = state.stretches.values().stream()
                .filter(stretch -> stretch.run().equals(run))
                .map(stretch -> minuteOf(stretch.losses().doneSample))
                .toList();
        long latest = state.minutes.stream()
                .filter(minute -> minute.start().run().equals(run))
                .mapToLong(minute -> minute.start().number())
                .max()
                .orElse(0);
        long passed = reached.stream().mapToLong(n -> n).max().orElse(latest);
        write(
                state,
                start -> start.run().equals(run) && start.number() < passed && !reached.contains(start.number()),
                out);
    }

    private static void write(LinkState state, Predicate<Minute.Start> chosen, Output out) {
        state.minutes.stream().filter(minute -> chosen.test(minute.start())).forEach(out::minute);
        state.minutes.removeIf(minute -> chosen.test(minute.start()));
    }

    private long minuteOf(long sample) {
        return Math.max(0, sample) / ((long) Minute.SECONDS * rateHz);
    }
}
