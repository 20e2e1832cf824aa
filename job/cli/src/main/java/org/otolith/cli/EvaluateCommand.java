package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.cli.option.SiteFile;
import org.otolith.cli.plan.SiteEvaluation;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.plan.SiteResult;
import org.otolith.cli.study.MapKind;
import org.otolith.cli.study.SiteCsv;
import org.otolith.cli.study.SiteMap;
import org.otolith.cli.study.SiteTable;
import org.otolith.cli.study.StudyCsv;
import org.otolith.cli.study.StudyPlot;
import org.otolith.cli.study.StudyTable;
import org.otolith.cli.text.Progress;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.option.Words;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverKind;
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
    /** More do not fit side by side. */
    private static final int MAX_SITES = 8;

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
                "messages: the share of messages lost, with copies or parts, and the worst node's",
                "site: deliveries, causes of loss, energy and position errors of a site's nodes, with maps"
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
            description = "At least about this many packets, or messages, for each figure and hydrophone; "
                    + "for site, messages in all.")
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
        if (studies.contains(StudyKind.SITE)) {
            evaluateSites();
            return 0;
        }
        Evaluation evaluation = new Evaluation(packets, seed);
        List<Experiment> experiments =
                scenarios.stream().distinct().map(ScenarioFile::resolve).toList();
        requireDistinct(experiments.stream().map(Experiment::name).toList());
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

    private static void requireDistinct(List<String> names) {
        Require.that(Set.copyOf(names).size() == names.size(), "Two scenarios have the same name; rename one's file.");
    }

    private void evaluateSites() throws IOException, InterruptedException {
        Require.that(
                Set.copyOf(studies).size() == 1, "The study site takes other scenarios than the rest; run it alone.");
        Require.that(!scenarios.isEmpty(), "The study site needs a site's file, as in --scenario examples/farm.yaml.");
        Require.that(scenarios.size() <= MAX_SITES, "Compare at most %s sites in one run.".formatted(MAX_SITES));
        Profile waveform = profile.profile();
        List<SitePlan> plans = scenarios.stream()
                .distinct()
                .map(file -> SiteFile.read(file, waveform, seed))
                .toList();
        requireDistinct(plans.stream().map(SitePlan::name).toList());
        ReceiverKind kind = receiver.settings().kind();
        SiteEvaluation evaluation =
                new SiteEvaluation(packets, plan -> plan.nodes().addTo(receiver.settings(plan.listener(kind))));
        DataDir.createFolder(out, "--out");
        SiteCsv.requireReplaceable(out.resolve("site.csv"));
        List<SiteResult> results = evaluation.run(plans, threads, new Progress(err(), "site"));
        report("site", SiteTable.of(results), SiteCsv.of(results), ".md, .csv, -delivery.png and -error.png", () -> {
            for (MapKind map : MapKind.values()) {
                SiteMap.write(map, results, out.resolve("site-" + Words.of(map) + ".png"));
            }
        });
    }

    private void report(StudyKind study, List<CaseResult> results) throws IOException {
        String name = Words.of(study);
        report(
                name,
                StudyTable.of(study, results),
                StudyCsv.of(study, results),
                ".md, .csv and .png",
                () -> StudyPlot.write(study, results, out.resolve(name + ".png")));
        if (study == StudyKind.RANGE) {
            StudyTable.noteOnRange(results).ifPresent(err()::println);
        }
    }

    /** The endings are those of all the files, for the message. */
    private void report(String name, String table, String csv, String endings, Pictures pictures) throws IOException {
        out().println(table);
        Files.writeString(out.resolve(name + ".md"), table);
        Files.writeString(out.resolve(name + ".csv"), csv);
        try {
            pictures.write();
            err().println(SafeText.of("Wrote " + out.resolve(name) + endings + "."));
        } catch (LinkageError | InternalError | RuntimeException e) {
            // A JDK on a server often has no fonts, and says so in any of these ways.
            err().println(SafeText.of("otolith: wrote %s.md and .csv, but no plot (%s); install fontconfig and a font."
                    .formatted(out.resolve(name), Causes.rootMessage(e))));
        }
    }

    private interface Pictures {
        void write() throws IOException;
    }
}
