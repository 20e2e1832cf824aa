package org.otolith.cli.study;

import static org.otolith.cli.text.RecordPrinter.significant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.option.Words;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.StudyKind;
import org.otolith.sim.score.Score;

/** A study as a table for people. It is Markdown too. */
public final class StudyTable {
    /** A smaller difference of two error rates is not worth a note. */
    private static final double CLEARLY_MORE = 0.005;

    private StudyTable() {}

    public static String of(StudyKind study, List<CaseResult> results) {
        List<String> columns =
                results.stream().map(m -> m.studyCase().column()).distinct().toList();
        Map<String, List<CaseResult>> rows = results.stream()
                .collect(Collectors.groupingBy(m -> m.studyCase().row(), LinkedHashMap::new, Collectors.toList()));
        List<String> head = new ArrayList<>(List.of(Words.of(study)));
        head.addAll(columns);
        extra(study, results, true).ifPresent(head::add);
        List<List<String>> table = new ArrayList<>(List.of(head));
        rows.forEach((name, row) -> {
            List<String> cells = new ArrayList<>(List.of(name));
            columns.forEach(column -> cells.add(row.stream()
                    .filter(m -> m.studyCase().column().equals(column))
                    .findFirst()
                    .map(m -> cell(study, m))
                    .orElse("")));
            extra(study, row, false).ifPresent(cells::add);
            table.add(cells);
        });
        Score all = results.stream().map(CaseResult::total).reduce(Score.NONE, Score::plus);
        return "%s, with 95 %% intervals%n%n%s%nOver all cells: %s %s %s invented, %s repeated.%n"
                .formatted(
                        Estimate.label(study),
                        aligned(table),
                        all.sent(),
                        study == StudyKind.MESSAGES ? "messages sent; of their packets," : "packets sent,",
                        all.invented(),
                        all.repeated());
    }

    /** A sentence on why, if a range study clearly loses more at some distance than at a greater one. */
    public static Optional<String> noteOnRange(List<CaseResult> results) {
        for (CaseResult near : results) {
            for (CaseResult far : results) {
                if (near.studyCase().column().equals(far.studyCase().column())
                        && near.studyCase().x().orElseThrow()
                                < far.studyCase().x().orElseThrow()
                        && near.interval().low() > far.total().frameErrorRate() + CLEARLY_MORE) {
                    return Optional.of(("More is lost at %s than at %s, where packets are fainter. "
                                    + "A near node's echoes are steep, so they fade within a packet. "
                                    + "Such a packet is hard to cancel, and more collisions are lost. "
                                    + "More power does not help; less traffic does.")
                            .formatted(near.studyCase().row(), far.studyCase().row()));
                }
            }
        }
        return Optional.empty();
    }

    private static String cell(StudyKind study, CaseResult measured) {
        if (measured.total().sent() == 0) {
            return "none sent";
        }
        Estimate figure = Estimate.of(study, measured);
        int digits = study == StudyKind.LOAD ? 3 : 2;
        return "%s (%s-%s)"
                .formatted(
                        significant(figure.value(), digits),
                        significant(figure.low(), digits),
                        significant(figure.high(), digits));
    }

    /** The last column that some studies have: its heading, or a row's cell. */
    private static Optional<String> extra(StudyKind study, List<CaseResult> row, boolean heading) {
        if (study == StudyKind.LOAD) {
            double load = row.get(0).studyCase().x().orElseThrow();
            return Optional.of(heading ? "pure ALOHA" : significant(Estimate.pureAloha(load), 2));
        }
        if (study == StudyKind.MESSAGES) {
            return Optional.of(
                    heading
                            ? "worst node"
                            : row.get(0).worstUser().map(StudyTable::share).orElse(""));
        }
        if (study == StudyKind.RANGE) {
            return Optional.of(heading ? "Es/N0 (dB)" : snrs(row));
        }
        return row.stream()
                .filter(m ->
                        study == StudyKind.SCENARIOS && m.studyCase().receiver().kind() == ReceiverKind.JOINT)
                .findFirst()
                .map(m -> heading ? "joint: invented a million" : significant(1e6 * m.inventedRisk(), 2));
    }

    private static String share(Map.Entry<Integer, Score> user) {
        Score score = user.getValue();
        return "%s (user %s, %s of %s)"
                .formatted(significant(100 * score.frameErrorRate(), 2), user.getKey(), score.lost(), score.sent());
    }

    /** One for each scenario, in the columns' order. */
    private static String snrs(List<CaseResult> row) {
        Map<String, String> byScenario = new LinkedHashMap<>();
        row.forEach(m -> byScenario.put(
                m.studyCase().experiment().name(),
                String.format(Locale.ROOT, "%.1f", m.studyCase().typicalSnrDb())));
        return String.join(", ", byScenario.values());
    }

    static String aligned(List<List<String>> table) {
        List<List<String>> safe = new ArrayList<>(table.stream()
                .map(row -> row.stream()
                        .map(cell -> SafeText.of(cell).replace("|", "\\|"))
                        .toList())
                .toList());
        int[] widths = IntStream.range(0, safe.get(0).size())
                .map(c ->
                        safe.stream().mapToInt(row -> row.get(c).length()).max().orElseThrow())
                .toArray();
        safe.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
        return safe.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(c ->
                                row.get(c) + " ".repeat(widths[c] - row.get(c).length()))
                        .collect(Collectors.joining(" | ", "| ", " |" + System.lineSeparator())))
                .collect(Collectors.joining());
    }
}
