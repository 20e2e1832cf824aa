package org.otolith.engine.frontend;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.PassMessage;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.Tagged;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Timeline;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/** Writes a hydrophone's statuses, and with each tells the passes how far its spans have come. */
final class StatusReporter {
    private final double maxLagS;

    /** A packet this near a cut, or an echo of it, may be decoded on both sides. */
    private final double reachS;

    StatusReporter(ReceiverSettings receiver) {
        maxLagS = StreamSettings.maxLagS(receiver);
        reachS = receiver.profile().packetSeconds() + EchoRule.of(receiver).maxSeconds();
    }

    /** Reports on the run that was heard last, which may be an ended one that is being repeated. */
    void report(FrontEndState state, HydrophoneState ifOpen, long nowMillis, Downstream out) {
        for (RunSection span : state.open) {
            double doneS = span.offsetS() - maxLagS;
            out.send(new Tagged<>(span.tag(null), new PassMessage.Progress(doneS, nearCuts(state, span))));
            span.doneS = doneS;
        }
        if (state.open.isEmpty()) {
            status(state, state.ended.get(state.ended.size() - 1), HydrophoneState.ENDED, nowMillis, out);
            return;
        }
        RunSection latest = state.open.get(state.open.size() - 1);
        RunSection span = new RunBook(state).head(latest.name()).orElse(latest);
        status(state, span.tag(null), span.offsetS(), ifOpen, nowMillis, out);
    }

    /** For a span that has been finished. A run's end is reported with that of its last span. */
    void closed(FrontEndState state, RunSection span, HydrophoneState reason, long nowMillis, Downstream out) {
        List<SampleRange> keptMillis = new ArrayList<>();
        if (reason != HydrophoneState.GONE) {
            keptMillis.addAll(nearCuts(state, span));
            if (!span.queue.hasHadTheLast() || !span.isHead()) {
                // This takes in what a flush decoded of the blocks that were later split off.
                keptMillis.add(new SampleRange(around(span.offsetS()).from(), Long.MAX_VALUE));
            }
        }
        out.send(new Tagged<>(span.tag(null), new PassMessage.Progress(Double.POSITIVE_INFINITY, keptMillis)));
        RunBook book = new RunBook(state);
        if (book.spansOf(span.name()).findAny().isEmpty()) {
            book.ended(span.name())
                    .filter(run -> !span.isHead())
                    .ifPresentOrElse(
                            run -> status(state, run, reason, nowMillis, out),
                            () -> status(state, span.tag(null), span.offsetS(), reason, nowMillis, out));
        }
    }

    /** In milliseconds, as far as the passes may yet deal with them. */
    private List<SampleRange> nearCuts(FrontEndState state, RunSection span) {
        double rateHz = span.id.sampleRateHz();
        double fromS = Math.max(span.doneS, span.firstSample / rateHz) - reachS;
        return LongStream.concat(LongStream.of(span.firstSample), new RunBook(state).cutsOf(span.name()))
                .distinct()
                .mapToDouble(sample -> sample / rateHz)
                .filter(cutS -> cutS > 0 && cutS >= fromS && cutS <= span.offsetS() + reachS)
                .mapToObj(this::around)
                .toList();
    }

    private SampleRange around(double cutS) {
        return new SampleRange((long) (1000 * (cutS - reachS)), (long) (1000 * (cutS + reachS)) + 1);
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
