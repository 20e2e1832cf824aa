package org.otolith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.local.ResourceScope;
import org.otolith.cli.option.ClockOption;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.DecodeSummary;
import org.otolith.cli.text.Labels;
import org.otolith.cli.text.Messages;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.PositionOutput;
import org.otolith.cli.text.Printing;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.cli.wide.WideColumns;
import org.otolith.console.report.Report;
import org.otolith.console.report.ReportFile;
import org.otolith.engine.advice.WrongClocks;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.driver.BlockReceiver;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.feed.Feed;
import org.otolith.engine.feed.Inputs;
import org.otolith.engine.link.LinkTotals;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.site.Site;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Position;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith decode}. */
@Command(name = "decode", description = "Decodes recordings with no cluster. It gives the packets that the job gives.")
final class DecodeCommand extends Subcommand {
    /** Short enough that a block stays in the CPU's cache from the file to the baseband. */
    private static final Duration BLOCK = Duration.ofMillis(100);

    @Mixin
    private RecordingOptions recordings;

    @Mixin
    private ClockOption clocks;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "table, jsonl, csv, geojson for positions, or labels for audacity or raven. "
                    + "By default table, but csv for arrivals.")
    private @Nullable OutputFormat chosenFormat;

    @Option(
            names = "--labels-dir",
            paramLabel = "DIR",
            description = "Writes labels to a file for each recording in this folder.")
    private @Nullable Path labelsDir;

    @Option(
            names = "--array",
            description = "Takes all channels as one array, or the config file's arrays, and prints transmissions.")
    private boolean array;

    @Option(names = "--readings", description = "Prints the readings of the config file's nodes: one for each message.")
    private boolean readings;

    @Option(names = "--wide", description = "For --readings as CSV: adds a column for each field.")
    private boolean wide;

    @Option(
            names = "--links",
            description = "Prints a row for each sender at each hydrophone: its losses, their cause, and advice.")
    private boolean links;

    @Option(
            names = "--positions",
            description = "Prints where each message was sent from. It needs the config file's site.")
    private boolean positions;

    @Option(
            names = "--arrivals",
            description = "Prints when each message of the config file's nodes reached each hydrophone, for locate.")
    private boolean arrivals;

    @Option(
            names = "--max-delay",
            paramLabel = "TIME",
            description = "For --array: the largest difference in arrival time. By default 100ms.")
    private @Nullable Duration maxDelay;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Also draws the recording and its packets, in one page that opens offline.")
    private @Nullable Path reportPath;

    @Mixin
    private ReceiverOptions receiverOptions;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws Exception {
        if (recordings.lists()) {
            return recordings.list(profile.profile(), new Messages(err()), out());
        }
        NodeSet nodes = config.nodes(profile.profile());
        ReceiverSettings settings = nodes.addTo(receiverOptions.settings().withProfile(profile.profile()));
        ArraySet configured = config.arrays();
        checkOptions(configured, nodes);
        ClockTable clockTable = clocks.table();
        ReportFile reportFile = reportPath == null ? null : new ReportFile(reportPath);
        Report report = reportFile == null ? null : new Report(settings);
        Messages messages = new Messages(err());
        PrintWriter out = out();
        // Only GeoJSON has an end, which Ctrl-C must write too. For a stream, Ctrl-C ends the input, which does that.
        boolean needsEnding = format() == OutputFormat.GEOJSON && !recordings.isStream();
        try (Inputs inputs = recordings.open(settings.profile(), messages);
                Workers workers = Workers.onAllCores();
                ResourceScope scope = needsEnding ? new ResourceScope(err()) : null) {
            if (inputs.instruments() == 0) {
                return messages.exitStatus(inputs.instruments());
            }
            RecordPrinter printer = printer(nodes, messages, scope);
            if (readings || positions || arrivals) {
                nodes.warnings().forEach(messages::say);
            }
            clocks.apply(clockTable, inputs, messages);
            // Readings come from the configured arrays too, as the job's do.
            boolean sideBySide = array || ((readings || positions || arrivals) && inputs.sharesAClock());
            ArraySet arrays = array ? arrays(configured, inputs) : sideBySide ? configured : ArraySet.NONE;
            Printing printing = format().isLabels()
                    ? labels(settings.profile(), inputs)
                    : records(printer, nodes, messages, report);
            DecodeSummary summary = new DecodeSummary();
            BlockReceiver receiver = receiver(settings, arrays, printing, summary, report, messages, workers);
            receiver.onReception(printing::reception);
            receiver.add(new WrongClocks(nodes, array ? arrays : configured));
            // The output's reader may go, as head does. A report is still finished.
            Predicate<Block> use = block -> {
                receiver.accept(block);
                workers.inTurn(() -> printing.passed(block));
                return report != null || !out.checkError();
            };
            if (sideBySide) {
                inputs.readSideBySide(BLOCK, false, use);
            } else {
                inputs.readInTurn(BLOCK, inTurn(printing, workers), use);
            }
            receiver.finish();
            printing.finish();
            LinkTotals.Result linkTotals = receiver.links(nodes);
            messages.aside(() -> linkTotals.rows().forEach(printing::link));
            if (report != null || !out.checkError()) {
                summary.report(
                        messages,
                        settings.profile(),
                        receiver.advisors(),
                        linkTotals,
                        inputs.files(),
                        inputs.secondsRead());
            }
            if (reportFile != null && report != null) {
                reportFile.write(
                        report.render(new Report.Summary(inputs.files(), inputs.secondsRead(), messages.said())));
                messages.say("Wrote " + reportPath + ".");
            }
            return messages.exitStatus(inputs.instruments());
        }
    }

    private OutputFormat format() {
        return Objects.requireNonNullElse(chosenFormat, arrivals ? OutputFormat.CSV : OutputFormat.TABLE);
    }

    private void checkOptions(ArraySet configured, NodeSet nodes) {
        OutputFormat format = format();
        Require.that(labelsDir == null || format.isLabels(), "labels-dir needs --format audacity or --format raven.");
        checkNotLabels(array, "--array");
        checkNotLabels(readings, "--readings");
        checkNotLabels(links, "--links");
        checkNotLabels(arrivals, "--arrivals");
        Require.that(
                Stream.of(links, readings, positions, arrivals)
                                .filter(asked -> asked)
                                .count()
                        <= 1,
                "--links, --readings, --positions and --arrivals print different rows; give one of them.");
        if (wide) {
            Require.that(readings, "--wide adds the fields of readings; give --readings.");
            format.checkCanBeWide();
        }
        if (positions) {
            Site site = requiredSite();
            format.checkForPositions(site);
            nodes.checkServes(site);
        } else {
            format.checkForOtherRecords();
        }
        Require.that(
                !arrivals || !nodes.isEmpty(), "Arrivals need nodes; name them in a file, and give it with --config.");
        Require.that(
                !readings || !nodes.isEmpty(), "Readings need nodes; name them in a file, and give it with --config.");
        Require.that(
                maxDelay == null || (array && configured.isEmpty()),
                "max-delay needs --array; an array in a config file has a key for it.");
    }

    private void checkNotLabels(boolean given, String flag) {
        Require.that(
                !given || !format().isLabels(), "Labels belong to one hydrophone's packets; leave out " + flag + ".");
    }

    private RecordPrinter printer(NodeSet nodes, Messages messages, @Nullable ResourceScope scope) throws Exception {
        RecordPrinter printer = wide
                ? new RecordPrinter(out(), format(), WideColumns.ofValues(nodes, messages::say))
                : new RecordPrinter(out(), format());
        if (scope != null) {
            scope.<AutoCloseable>own(() -> printer::finish);
        }
        return printer;
    }

    private Printing labels(Profile waveform, Inputs inputs) {
        boolean several = inputs.instruments() > 1;
        Require.that(
                !several || labelsDir != null, "Labels of several recorders do not fit one track; give --labels-dir.");
        return Printing.labels(new Labels(format(), waveform, out(), Optional.ofNullable(labelsDir)), several);
    }

    private Printing records(RecordPrinter printer, NodeSet nodes, Messages messages, @Nullable Report report) {
        if (links) {
            return Printing.links(printer);
        }
        if (positions) {
            Site site = requiredSite();
            Consumer<Position> map = position -> {};
            if (report != null) {
                report.mapSite(site);
                map = report::add;
            }
            return Printing.positions(site, nodes, new PositionOutput(site, printer, messages, map), messages);
        }
        if (arrivals) {
            return Printing.arrivals(printer, nodes, messages);
        }
        if (readings) {
            return Printing.readings(printer, nodes, messages);
        }
        return array ? Printing.transmissions(printer) : Printing.packets(printer);
    }

    private static Feed.Listener inTurn(Printing printing, Workers workers) {
        return (instrument, file, startS) -> workers.inTurn(() -> {
            try {
                printing.file(instrument, file, startS);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private static BlockReceiver receiver(
            ReceiverSettings settings,
            ArraySet arrays,
            Printing printing,
            DecodeSummary summary,
            @Nullable Report report,
            Messages messages,
            Workers workers) {
        return new BlockReceiver(
                settings,
                packet -> {
                    summary.add(packet);
                    messages.aside(() -> printing.packet(packet));
                    if (report != null) {
                        report.add(packet);
                    }
                },
                summary::add,
                arrays,
                transmission -> {
                    summary.add(transmission);
                    messages.aside(() -> printing.transmission(transmission));
                    if (report != null) {
                        report.add(transmission);
                    }
                },
                workers,
                report);
    }

    private ArraySet arrays(ArraySet configured, Inputs inputs) {
        Require.that(
                inputs.sharesAClock(),
                "An array's files need times, so that their samples can be lined up; put the times "
                        + "in their names, or the channels in one file.");
        if (configured.isEmpty()) {
            return new ArraySet(List.of(new HydrophoneArray(
                    "array",
                    inputs.hydrophones(),
                    Objects.requireNonNullElse(maxDelay, HydrophoneArray.DEFAULT_MAX_DELAY),
                    HydrophoneArray.DEFAULT_PATIENCE)));
        }
        Require.that(
                inputs.hydrophones().stream().anyMatch(configured::has),
                "No array in the config file has any of these hydrophones, such as %s; name them there."
                        .formatted(inputs.hydrophones().get(0)));
        return configured;
    }
}
