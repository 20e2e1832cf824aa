package org.otolith.cli.sync;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.otolith.cli.text.Csv;
import org.otolith.cli.text.Messages;
import org.otolith.engine.clock.ClockLine;
import org.otolith.engine.clock.Offsets;
import org.otolith.engine.option.ClockFile;
import org.otolith.engine.sync.Placement;
import org.otolith.engine.sync.Source;
import org.otolith.engine.sync.Synchronizer;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;

/** What {@code sync} found: the table of clocks, and sentences on how sure each line is. */
public record SyncReport(List<Source> sources, Synchronizer.Result result) {
    /** A warning comes if this share of a recording, and this much time, lies outside its shared packets. */
    private static final double UNMATCHED_SHARE = 0.1;

    private static final double UNMATCHED_S = 3600;

    /** The table's lines. Rows for a recording take the place of those for live packets of the same hydrophone. */
    public List<String> table() {
        List<String> lines = new ArrayList<>();
        lines.add(Csv.row(Stream.concat(ClockFile.COLUMNS.stream(), Stream.of(ClockFile.WITHIN, "note"))
                .toList()));
        for (Placement placement : result.placed()) {
            for (String hydrophone : placement.source().hydrophones()) {
                boolean shadowed = !placement.source().isRecording()
                        && sources.stream()
                                .anyMatch(other -> other.isRecording()
                                        && other.hydrophones().contains(hydrophone));
                for (ClockLine.Point point :
                        shadowed ? List.<ClockLine.Point>of() : placement.line().points()) {
                    lines.add(Csv.row(List.of(
                            hydrophone,
                            Micros.toInstant(point.ownMicros()),
                            Micros.toInstant(point.trueMicros()),
                            roundedUp(placement.withinS()),
                            note(placement))));
                }
            }
        }
        return lines;
    }

    private String note(Placement placement) {
        Placement.Evidence evidence = placement.evidence();
        if (evidence == null) {
            return "keeps the time";
        }
        return "%s packets shared with %s%s"
                .formatted(
                        evidence.packets(),
                        nameOf(evidence.neighbour()),
                        placement.plusTravel() ? ". Add sound's travel time to within_s" : "");
    }

    public void tell(Messages messages) {
        for (Placement placement : result.placed()) {
            Placement.Evidence evidence = placement.evidence();
            if (evidence != null) {
                messages.say(describe(placement, evidence));
                warnIfPartlyMatched(placement, messages);
            }
        }
        if (result.placed().stream().anyMatch(Placement::plusTravel)) {
            messages.say("Travel time is up to 0.7 s for each kilometre between two hydrophones. "
                    + "A site with beacons, in --config, takes it out.");
        }
        result.jumped()
                .forEach(source -> messages.warn(
                        "Some packets of %s do not fit its offset. If a clock was set, sync each part apart."
                                .formatted(nameOf(source))));
        result.unplaced()
                .forEach((source, failure) ->
                        messages.warn("%s could not be placed: %s".formatted(nameOf(source), cause(source, failure))));
        List<Source> recordings = sources.stream().filter(Source::isRecording).toList();
        if (!recordings.isEmpty()) {
            messages.say(String.format(
                    Locale.ROOT,
                    "Decoded %.0f s of the %.0f s that were recorded.",
                    recordings.stream().mapToDouble(Source::decodedS).sum(),
                    recordings.stream().mapToDouble(Source::recordedS).sum()));
        }
    }

    private String describe(Placement placement, Placement.Evidence evidence) {
        List<ClockLine.Point> points = placement.line().points();
        ClockLine.Point first = points.get(0);
        double ppm = points.size() == 1 ? 0 : first.driftPpmTo(points.get(points.size() - 1));
        String drift = ppm == 0
                ? evidence.driftWithinPpm()
                        .map(within -> "Its drift is under %s ppm, and is not corrected.".formatted(roundedUp(within)))
                        .orElse("Its drift could not be measured.")
                : String.format(
                        Locale.ROOT,
                        "It %s %.1f ppm%s.",
                        ppm > 0 ? "gains" : "loses",
                        Math.abs(ppm),
                        evidence.driftWithinPpm()
                                .map(within -> ", within " + roundedUp(within))
                                .orElse(""));
        return "%s is %s %s, within %s s%s, by %s packets shared with %s%s. %s"
                .formatted(
                        nameOf(placement.source()),
                        Offsets.inWords(first.errorMicros() / 1e6),
                        nameOf(result.placed().get(0).source()),
                        roundedUp(placement.withinS()),
                        placement.plusTravel() ? " plus travel time" : "",
                        evidence.packets(),
                        nameOf(evidence.neighbour()),
                        evidence.byBeacons() ? " and the beacons' places" : "",
                        drift);
    }

    private void warnIfPartlyMatched(Placement placement, Messages messages) {
        List<ClockLine.Point> points = placement.line().points();
        ClockLine.Point first = points.get(0);
        ClockLine.Point last = points.get(points.size() - 1);
        TimeRange span = placement.source().span();
        double spanS = (span.toMicros() - span.fromMicros()) / 1e6;
        double unmatchedS = spanS - (last.ownMicros() - first.ownMicros()) / 1e6;
        if (unmatchedS > Math.max(UNMATCHED_S, UNMATCHED_SHARE * spanS)) {
            messages.warn(("%s shares packets only from %s to %s, by its own clock. Outside that time its line is only "
                            + "continued. Each ppm that is wrong adds 0.09 s a day, "
                            + "and a clock that was set is not seen.")
                    .formatted(
                            nameOf(placement.source()),
                            Micros.toInstant(first.ownMicros()).truncatedTo(ChronoUnit.SECONDS),
                            Micros.toInstant(last.ownMicros()).truncatedTo(ChronoUnit.SECONDS)));
        }
    }

    private static String cause(Source source, Synchronizer.Failure failure) {
        String more = source.decodedS() < source.recordedS() && source.isRecording()
                ? " A longer --max-search decodes more of it."
                : "";
        return switch (failure) {
            case NO_TIME -> "it has no times; put a time in its files' names, even a wrong one.";
            case NO_PACKETS -> "no packet was found in it; check --users and --profile." + more;
            case NOTHING_SHARED -> "it shares no packet with a recorder that is placed." + more;
            case AMBIGUOUS ->
                "its shared packets fit no single offset, since they are too few or their payloads repeat." + more;
            case TWO_OFFSETS ->
                "its packets fit two offsets. Either its payloads come round in a cycle, or a clock was set. "
                        + "If it was set, sync each part's files apart.";
        };
    }

    /** A hydrophone may have both a card and packets that came live, each with its own clock. */
    private String nameOf(Source source) {
        boolean twice = sources.stream()
                        .filter(other -> other.name().equals(source.name()))
                        .count()
                > 1;
        return source.name() + (!twice ? "" : source.isRecording() ? " (recording)" : " (packets)");
    }

    private static BigDecimal roundedUp(double bound) {
        return new BigDecimal(BigDecimal.valueOf(bound)
                .round(new MathContext(2, RoundingMode.UP))
                .toPlainString());
    }
}
