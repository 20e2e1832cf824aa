package org.otolith.engine.frontend;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.LongStream;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.array.TimeRange;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/** Writes a hydrophone's statuses. With each status it sends a {@link PassMessage.Progress} for each section. */
final class StatusReporter {
    private final double maxLagS;

    /** A packet this near a section boundary, or an echo of it, may be decoded on both sides. */
    private final double reachS;

    StatusReporter(ReceiverSettings receiver) {
        maxLagS = StreamSettings.maxLagS(receiver);
        reachS = receiver.profile().packetSeconds() + EchoRule.of(receiver).maxSeconds();
    }

    /** Reports on the run that was heard last, which may be an ended one that is being repeated. */
    void report(FrontEndState state, HydrophoneState ifOpen, long nowMillis, Downstream out) {
        for (RunSection section : state.open) {
            double doneS = section.offsetS() - maxLagS;
            out.send(new Tagged<>(
                    section.tag(), new PassMessage.Progress(OptionalDouble.of(doneS), nearBoundaries(state, section))));
            section.doneS = doneS;
        }
        if (state.open.isEmpty()) {
            status(state, state.ended.get(state.ended.size() - 1), HydrophoneState.ENDED, nowMillis, out);
            return;
        }
        RunSection latest = state.open.get(state.open.size() - 1);
        RunSection section = new RunBook(state).head(latest.name()).orElse(latest);
        status(state, section.tag(), section.offsetS(), ifOpen, nowMillis, out);
    }

    /** For a section that has been finished. A run's end is reported with that of its last section. */
    void closed(FrontEndState state, RunSection section, HydrophoneState reason, long nowMillis, Downstream out) {
        List<TimeRange> kept = new ArrayList<>();
        if (reason != HydrophoneState.GONE) {
            kept.addAll(nearBoundaries(state, section));
            if (!section.queue.hasHadTheLast() || !section.isHead()) {
                // The range has no upper end, since a flush may have decoded blocks that a later section now has.
                kept.add(new TimeRange(around(section.offsetS()).fromMicros(), Long.MAX_VALUE));
            }
        }
        out.send(new Tagged<>(section.tag(), new PassMessage.Progress(OptionalDouble.empty(), kept)));
        RunBook book = new RunBook(state);
        if (book.sectionsOf(section.name()).findAny().isEmpty()) {
            book.ended(section.name())
                    .filter(run -> !section.isHead())
                    .ifPresentOrElse(
                            run -> status(state, run, reason, nowMillis, out),
                            () -> status(state, section.tag(), section.offsetS(), reason, nowMillis, out));
        }
    }

    /** As far as the passes may yet deal with them. */
    private List<TimeRange> nearBoundaries(FrontEndState state, RunSection section) {
        double rateHz = section.id.sampleRateHz();
        double fromS = Math.max(section.doneS, section.firstSample / rateHz) - reachS;
        return LongStream.concat(LongStream.of(section.firstSample), new RunBook(state).boundariesOf(section.name()))
                .distinct()
                .mapToDouble(sample -> sample / rateHz)
                .filter(boundaryS -> boundaryS > 0 && boundaryS >= fromS && boundaryS <= section.offsetS() + reachS)
                .mapToObj(this::around)
                .toList();
    }

    private TimeRange around(double boundaryS) {
        return new TimeRange((long) (1e6 * (boundaryS - reachS)), (long) (1e6 * (boundaryS + reachS)) + 1);
    }

    private static void status(
            FrontEndState state, EndedRun run, HydrophoneState reason, long nowMillis, Downstream out) {
        Timeline timeline =
                Timeline.of(new Origin(state.hydrophone, run.name(), run.id().latestStart(), null));
        double offsetS = (double) run.endSample() / run.id().sampleRateHz();
        status(state, new Tag(timeline, ++state.lastNumber, 0, null), offsetS, reason, nowMillis, out);
    }

    private static void status(
            FrontEndState state, Tag tag, double offsetS, HydrophoneState reason, long nowMillis, Downstream out) {
        Origin origin = tag.timeline().latest();
        HydrophoneStatus status = state.health
                .toStatus()
                .setHydrophone(state.hydrophone)
                .setState(reason)
                .setReportedAt(Instant.ofEpochMilli(nowMillis))
                .setHeardAt(Instant.ofEpochMilli(state.heardMillis))
                .setLagS(state.lagMillis / 1000f)
                .setRun(origin.run())
                .setOffsetS(offsetS)
                .setTime(origin.timeAt(offsetS))
                .build();
        state.health = new Health();
        state.reportedMillis = nowMillis;
        out.send(new Tagged<>(tag, new PassMessage.Status(status)));
    }
}
