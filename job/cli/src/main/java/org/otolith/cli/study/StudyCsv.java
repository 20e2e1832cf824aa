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

/** Writes a study as CSV, with one line for each case. */
public final class StudyCsv {
    private static final String HEAD = "scenario,hydrophone,receiver,equalizer,turbo_iterations,packet_iterations,"
            + "signal_iterations,snr_db,load,sent,lost,invented,repeated,fer,fer_low,fer_high,throughput,invented_risk,"
            + "hydrophones,combining";

    private StudyCsv() {}

    public static String of(StudyKind study, List<CaseResult> results) {
        String head = study == StudyKind.RANGE ? HEAD + ",range_m" : HEAD;
        head += study == StudyKind.MESSAGES ? ",worst_user,worst_sent,worst_lost" : "";
        return Stream.concat(Stream.of(head), results.stream().map(measured -> line(study, measured)))
                .collect(Collectors.joining("\n", "", "\n"));
    }

    private static String line(StudyKind study, CaseResult measured) {
        Case studyCase = measured.studyCase();
        ReceiverSettings receiver = studyCase.receiver();
        boolean joint = receiver.kind() == ReceiverKind.JOINT;
        Score total = measured.total();
        String line = Stream.of(
                        Csv.cell(studyCase.experiment().name()),
                        studyCase.hydrophone().isPresent()
                                ? studyCase.hydrophone().getAsInt()
                                : "",
                        Words.of(receiver.kind()),
                        joint ? "" : Words.of(receiver.equalizer()),
                        receiver.iterations().turbo(),
                        receiver.iterations().packet(),
                        receiver.iterations().signal(),
                        snrDb(study, studyCase),
                        study == StudyKind.LOAD ? studyCase.x().orElseThrow() : "",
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
                        studyCase.experiment().scenario().hydrophones(),
                        Words.of(studyCase.combining()))
                .map(String::valueOf)
                .collect(Collectors.joining(","));
        if (study == StudyKind.MESSAGES) {
            return line
                    + measured.worstUser()
                            .map(worst -> "," + worst.getKey() + ","
                                    + worst.getValue().sent() + ","
                                    + worst.getValue().lost())
                            .orElse(",,,");
        }
        return study == StudyKind.RANGE ? line + "," + studyCase.x().orElseThrow() : line;
    }

    private static String snrDb(StudyKind study, Case studyCase) {
        return switch (study) {
            case SNR -> String.valueOf(studyCase.x().orElseThrow());
            case RANGE -> String.valueOf((float) studyCase.typicalSnrDb());
            case SCENARIOS, ITERATIONS, EQUALIZERS, LOAD, ARRAY, MESSAGES, SITE -> "";
        };
    }
}
