package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.cli.study.StudyCsv;
import org.otolith.cli.study.StudyPlot;
import org.otolith.cli.study.StudyTable;
import org.otolith.cli.text.Progress;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.option.Words;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.text.Causes;
import org.otolith.sim.Experiment;
import org.otolith.sim.evaluate.Case;
import org.otolith.sim.evaluate.CaseResult;
import org.otolith.sim.evaluate.Evaluation;
import org.otolith.sim.evaluate.Studies;
import org.otolith.sim.evaluate.StudyKind;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code otolith evaluate}. */
@Command(
        name = "evaluate",
        description = "Measures frame error rates on simulated networks. Prints a table, and writes it "
                + "with a CSV file and a plot.")
final class EvaluateCommand extends Subcommand {
    @Parameters(
            paramLabel = "STUDY",
            arity = "1..*",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = {
                "scenarios: both receivers on whole scenarios",
                "iterations: the paper's I2 x I3 tables",
                "equalizers: the paper's tables of equalisers",
                "snr: frame error rate against SNR",
                "load: throughput against load, beside pure ALOHA",
                "array: frame error rate against the number of hydrophones",
                "range: frame error rate against distance, for a sea and a source level",
                "messages: the share of messages lost, with copies or parts, and the worst node's"
            })
    private List<StudyKind> studies = new ArrayList<>();

    @Option(
            names = "--scenario",
            paramLabel = "SCENARIO",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "In place of the study's own; may be repeated. A YAML file, or one of "
                    + ScenarioFile.BUILT_IN + ".")
    private List<String> scenarios = new ArrayList<>();

    @Option(
            names = "--packets",
            paramLabel = "N",
            description = "At least about this many packets, or messages, for each figure and hydrophone.")
    private int packets = 1000;

    @Option(names = "--seed", paramLabel = "N", description = "Another seed draws other links, times and noise.")
    private long seed = 1;

    @Option(
            names = {"-o", "--out"},
            paramLabel = "DIR",
            description = "The folder for STUDY.md, STUDY.csv and STUDY.png.")
    private Path out = Path.of("evaluation");

    @Option(names = "--threads", paramLabel = "N", description = "By default one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Mixin
    private ReceiverOptions receiver;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Require.inRange("threads", threads, 1, 1024);
        Evaluation evaluation = new Evaluation(packets, seed);
        List<Experiment> experiments =
                scenarios.stream().distinct().map(ScenarioFile::resolve).toList();
        Require.that(
                experiments.stream().map(Experiment::name).distinct().count() == experiments.size(),
                "Two scenarios have the same name; rename one's file.");
        Profile waveform = profile.profile();
        Studies layout = new Studies(
                receiver.kinds(), defaults -> receiver.settings(defaults).withProfile(waveform));
        Map<StudyKind, List<Case>> cases = new LinkedHashMap<>();
        studies.forEach(study -> cases.put(study, layout.cases(study, experiments)));
        DataDir.createFolder(out, "--out");
        for (Map.Entry<StudyKind, List<Case>> study : cases.entrySet()) {
            report(
                    study.getKey(),
                    evaluation.run(study.getValue(), threads, new Progress(err(), Words.of(study.getKey()))));
        }
        return 0;
    }

    private void report(StudyKind study, List<CaseResult> results) throws IOException {
        String name = Words.of(study);
        String table = StudyTable.of(study, results);
        out().println(table);
        Files.writeString(out.resolve(name + ".md"), table);
        Files.writeString(out.resolve(name + ".csv"), StudyCsv.of(study, results));
        try {
            StudyPlot.write(study, results, out.resolve(name + ".png"));
            err().println(SafeText.of("Wrote " + out.resolve(name) + ".md, .csv and .png."));
        } catch (LinkageError | InternalError | RuntimeException e) {
            // A JDK on a server often has no fonts, and says so in any of these ways.
            err().println(SafeText.of("otolith: wrote %s.md and .csv, but no plot (%s); install fontconfig and a font."
                    .formatted(out.resolve(name), Causes.rootMessage(e))));
        }
    }
}
