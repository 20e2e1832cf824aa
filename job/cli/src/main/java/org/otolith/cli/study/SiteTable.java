package org.otolith.cli.study;

import static org.otolith.cli.text.RecordPrinter.significant;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.otolith.cli.plan.Fates;
import org.otolith.cli.plan.Group;
import org.otolith.cli.plan.Share;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.plan.SiteResult;
import org.otolith.engine.option.Words;
import org.otolith.engine.site.Station;
import org.otolith.sim.channel.Range;

/** The site study as a table for people, with a column for each variant. It is Markdown too. */
public final class SiteTable {
    private static final int SECONDS_PER_DAY = 86_400;

    private SiteTable() {}

    public static String of(List<SiteResult> results) {
        List<Map<String, String>> columns =
                results.stream().map(SiteTable::column).toList();
        List<List<String>> table = new ArrayList<>();
        // A row that only a later variant has goes after the row that it follows there.
        List<String> rows = new ArrayList<>();
        for (Map<String, String> column : columns) {
            int next = 0;
            for (String row : column.keySet()) {
                if (!rows.contains(row)) {
                    rows.add(next, row);
                }
                next = rows.indexOf(row) + 1;
            }
        }
        for (String row : rows) {
            table.add(Stream.concat(Stream.of(row), columns.stream().map(column -> column.getOrDefault(row, "")))
                    .toList());
        }
        return "Shares in per cent, with 95 %% intervals%n%n%s%n%s%n"
                .formatted(StudyTable.aligned(table), String.join(System.lineSeparator(), notes(results)));
    }

    private static Map<String, String> column(SiteResult result) {
        SitePlan plan = result.plan();
        Map<String, String> cells = new LinkedHashMap<>();
        cells.put("site", plan.name());
        cells.put("load", significant(100 * plan.packetsPerS() * plan.profile().packetSeconds(), 2));
        result.worst().ifPresent(worst -> {
            cells.put("worst node", worst.name());
            cells.put("worst node: delivered", percent(worst.fates().delivered()));
            cells.put("worst node: lost", lost(worst.fates()));
        });
        for (Group group : plan.groups()) {
            Fates fates = result.fates().ofGroup(group);
            // The group's name could be that of another row.
            String name = "group " + group.name();
            cells.put(name + ": delivered", percent(fates.delivered()));
            cells.put(name + ": lost", lost(fates));
            cells.put(name + ": placed", percent(fates.placed()));
            cells.put(
                    name + ": not placed, mostly",
                    result.whyUnplaced(group).map(Words::of).orElse("-"));
            cells.put(name + ": median error (m)", medianError(fates));
            cells.put(name + ": 95 % error (m)", metres(fates.errorM(0.95)));
            double joules = group.messageJoules(plan.profile());
            cells.put(
                    name + ": energy",
                    "%s mJ, %s J a day at %s %%"
                            .formatted(
                                    significant(1000 * joules, 2),
                                    significant(joules * SECONDS_PER_DAY / group.intervalS(), 2),
                                    significant(100 * group.efficiency(), 3)));
        }
        for (int h = 0; h < result.packets().size(); h++) {
            cells.put(
                    "packets at " + plan.site().hydrophones().get(h).name(),
                    percent(result.packets().get(h)));
        }
        return cells;
    }

    private static String percent(Share share) {
        Range interval = share.interval();
        return share.sent() == 0
                ? "none sent"
                : "%s (%s-%s)".formatted(percent(share.value()), percent(interval.low()), percent(interval.high()));
    }

    /** Rounded down, so that only a whole share is 100. */
    static String percent(double share) {
        return BigDecimal.valueOf((long) Math.floor(1000 * share + 1e-9), 1)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static String lost(Fates fates) {
        Share delivered = fates.delivered();
        return "%s of %s".formatted(delivered.sent() - delivered.good(), delivered.sent())
                + (fates.causes().isEmpty() ? "" : ": " + fates.causes());
    }

    private static String medianError(Fates fates) {
        List<Double> scenesM = fates.byScene().stream()
                .flatMap(scene -> scene.errorM(0.5).stream().boxed())
                .sorted()
                .toList();
        return metres(fates.errorM(0.5))
                + (scenesM.size() < 2
                        ? ""
                        : " (%s-%s)"
                                .formatted(
                                        significant(scenesM.get(0), 2),
                                        significant(scenesM.get(scenesM.size() - 1), 2)));
    }

    private static String metres(OptionalDouble valueM) {
        return valueM.isPresent() ? significant(valueM.getAsDouble(), 2) : "-";
    }

    private static List<String> notes(List<SiteResult> results) {
        List<String> withinM = results.stream()
                .map(result -> result.plan().site())
                .flatMap(site -> Stream.concat(site.hydrophones().stream(), site.beacons().stream()))
                .map(Station::withinM)
                .sorted()
                .map(metres -> significant(metres, 3))
                .distinct()
                .toList();
        return List.of(
                "Energy is the transmitter's, for one message and for a day, at the efficiency shown.",
                "A median error's brackets hold the best and the worst scene. Each has other errors of survey.",
                "The errors hold only if each hydrophone and beacon stays within its within-m: %s m."
                        .formatted(
                                withinM.get(0) + (withinM.size() > 1 ? " to " + withinM.get(withinM.size() - 1) : "")),
                "Let within-m cover both the survey and the sway. A handheld GPS alone needs about 5 m.");
    }
}
