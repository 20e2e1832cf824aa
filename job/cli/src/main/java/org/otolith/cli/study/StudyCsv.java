package org.otolith.cli.study;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.otolith.cli.text.Csv;
import org.otolith.engine.option.Words;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.sim.evaluate.Case;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.StudyKind;
import org.otolith.sim.score.Score;

/** A study with a line for each case, and all that was counted. */
public final class StudyCsv {
    private static final String HEAD = "scenario,hydrophone,receiver,equalizer,turbo_iterations,packet_iterations,"
            + "signal_iterations,snr_db,load,sent,lost,invented,repeated,fer,fer_low,fer_high,throughput,invented_risk,"
            + "hydrophones,combining";

    private StudyCsv() {}

    public static String of(StudyKind study, List<CaseResult> results) {
        String head = study == StudyKind.RANGE ? HEAD + ",range_m" : HEAD;
        return Stream.concat(Stream.of(head), results.stream().map(measured -> line(study, measured)))
                .collect(Collectors.joining("\n", "", "\n"));
    }

    private static String line(StudyKind study, CaseResult measured) {
        Case subject = measured.subject();
        ReceiverSettings receiver = subject.receiver();
        boolean joint = receiver.kind() == ReceiverKind.JOINT;
        Score total = measured.total();
        String line = Stream.of(
                        Csv.cell(subject.experiment().name()),
                        subject.hydrophone().isPresent() ? subject.hydrophone().getAsInt() : "",
                        Words.of(receiver.kind()),
                        joint ? "" : Words.of(receiver.equalizer()),
                        receiver.iterations().turbo(),
                        receiver.iterations().packet(),
                        receiver.iterations().signal(),
                        snrDb(study, subject),
                        study == StudyKind.LOAD ? subject.x().orElseThrow() : "",
                        total.sent(),
                        total.lost(),
                        total.invented(),
                        total.repeated(),
                        (float) total.frameErrorRate(),
                        (float) measured.interval().low(),
                        (float) measured.interval().high(),
                        study == StudyKind.LOAD
                                ? (float) Estimate.of(study, measured).value()
                                : "",
                        joint ? (float) measured.inventedRisk() : "",
                        subject.experiment().scenario().hydrophones(),
                        Words.of(subject.combining()))
                .map(String::valueOf)
                .collect(Collectors.joining(","));
        return study == StudyKind.RANGE ? line + "," + subject.x().orElseThrow() : line;
    }

    private static String snrDb(StudyKind study, Case subject) {
        return switch (study) {
            case SNR -> String.valueOf(subject.x().orElseThrow());
            case RANGE -> String.valueOf((float) subject.typicalSnrDb());
            case SCENARIOS, ITERATIONS, EQUALIZERS, LOAD, ARRAY -> "";
        };
    }
}
