package org.otolith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.local.DataDir;
import org.otolith.cli.option.ScenarioFile;
import org.otolith.cli.option.SiteFile;
import org.otolith.cli.plan.SimulatedWav;
import org.otolith.cli.plan.SiteFolder;
import org.otolith.cli.plan.SitePlan;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.Progress;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.cli.text.SafeText;
import org.otolith.engine.option.Hertz;
import org.otolith.engine.option.ProfileOption;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.format.WavWriter;
import org.otolith.sim.Experiment;
import org.otolith.sim.HydrophoneSignal;
import org.otolith.sim.Scene;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code otolith simulate}. */
@Command(name = "simulate", description = "Writes a simulated network's recording, and the truth of what was sent.")
final class SimulateCommand extends Subcommand {

    @Parameters(
            paramLabel = "SCENARIO",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "A YAML file, or one of " + ScenarioFile.BUILT_IN + ".")
    private String scenario = "";

    @Option(
            names = {"-o", "--out"},
            paramLabel = "NAME",
            description = "Writes NAME.wav and NAME.truth.jsonl. For a site, it is a new folder. "
                    + "By default the scenario's name.")
    private @Nullable String out;

    @Option(names = "--seconds", paramLabel = "S", description = "The recording's length.")
    private double seconds = 60;

    @Option(names = "--seed", paramLabel = "N", description = "Another seed draws other links, times and noise.")
    private long seed = 1;

    @Option(
            names = "--sample-rate",
            paramLabel = "HZ",
            converter = Hertz.class,
            description = "By default that of the noise's file, or the first multiple of 192000 that holds the band.")
    private @Nullable Integer sampleRateHz;

    @Option(names = "--noise", paramLabel = "FILE", description = "A WAV or FLAC file of your own to use as the noise.")
    private @Nullable Path noise;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws IOException {
        if (SiteFile.isOne(scenario)) {
            writeSite();
        } else {
            writeNetwork();
        }
        return 0;
    }

    private Experiment withChosenNoise(Experiment named) {
        Experiment experiment =
                noise == null ? named : new Experiment(named.name(), named.scenario(), Optional.of(noise));
        Require.that(
                sampleRateHz == null || experiment.noiseFile().isEmpty(),
                "The noise's file sets the sample rate; leave --sample-rate out, or convert that file.");
        return experiment;
    }

    private int rateHz(Profile waveform) {
        return Objects.requireNonNullElse(sampleRateHz, Scene.sampleRateFor(waveform));
    }

    private void writeSite() throws IOException {
        SitePlan read = SiteFile.read(scenario, profile.profile(), seed);
        SitePlan plan = read.withBackground(withChosenNoise(read.background()));
        int rateHz = rateHz(plan.profile());
        plan.groups().forEach(group -> group.senders().check(plan.profile(), rateHz));
        Path folder = Path.of(Objects.requireNonNullElse(out, plan.name()));
        SiteFolder site = new SiteFolder(plan, seconds, folder);
        DataDir.createFolder(folder, "--out");
        try (Stream<Path> present = Files.list(folder)) {
            // It may hold real cards, or a config file that has been edited.
            Require.that(
                    present.findAny().isEmpty(), folder + " is not empty; remove it, or name a new folder with --out.");
        }
        Optional<Path> profileFile =
                Optional.ofNullable(spec.findOption("--profile").getValue());
        long clipped = site.write(rateHz, profileFile, new Progress(err(), "simulate"));
        err().println(SafeText.of(
                "Wrote %s cards with %s messages to %s, and otolith.yaml, nodes.csv and truth beside it."
                        .formatted(plan.site().hydrophones().size(), site.messages(), folder.resolve("cards"))));
        warnOfClipping(clipped);
    }

    private void writeNetwork() throws IOException {
        Experiment experiment = withChosenNoise(ScenarioFile.resolve(scenario));
        String stem = out == null ? experiment.name() : out.replaceFirst("(?i)\\.wav$", "");
        Path wav = Path.of(stem + ".wav");
        Path truth = Path.of(stem + ".truth.jsonl");
        Profile waveform = profile.profile();
        try (Experiment.Simulation simulation = experiment.simulate(seconds, seed, waveform, rateHz(waveform))) {
            simulation.scene().require16Bits();
            if (experiment.noiseFile().isPresent() && Files.exists(wav)) {
                Require.that(
                        !Files.isSameFile(wav, experiment.noiseFile().get()),
                        wav + " is the noise's own file; give another name with --out.");
            }
            long clipped = writeRecording(simulation, wav);
            writeTruth(simulation.scene(), truth);
            err().println(SafeText.of("Wrote %s and %s, with %s arrivals from users 1-%s."
                    .formatted(
                            wav,
                            truth,
                            simulation.scene().truth().size(),
                            experiment.scenario().users())));
            warnOfClipping(clipped);
        }
    }

    private void warnOfClipping(long clipped) {
        if (clipped > 0) {
            err().printf("otolith: %s samples were clipped at full scale, as a recorder would clip them.%n", clipped);
        }
    }

    /** Returns how many samples were clipped. */
    private static long writeRecording(Experiment.Simulation simulation, Path file) throws IOException {
        List<HydrophoneSignal> signals = simulation.signals();
        Require.that(
                2 * simulation.scene().samples() * signals.size() <= WavWriter.MAX_DATA_BYTES,
                "The recording would pass the 4 GB that a WAV file holds; lower --seconds.");
        return SimulatedWav.write(simulation.scene(), signals, file, share -> {});
    }

    private static void writeTruth(Scene scene, Path file) throws IOException {
        try (PrintWriter lines = new PrintWriter(Files.newBufferedWriter(file))) {
            scene.truth().forEach(new RecordPrinter(lines, OutputFormat.JSONL)::printTruth);
            if (lines.checkError()) {
                throw CliException.failed(file + " could not be written whole; check that the disk has room.", null);
            }
        }
    }
}
