package org.otolith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.feed.Feed;
import org.otolith.cli.feed.Inputs;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.DecodeSummary;
import org.otolith.cli.text.Labels;
import org.otolith.cli.text.Messages;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.check.Require;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.ProfileOption;
import org.otolith.pipeline.option.ReceiverOptions;
import org.otolith.pipeline.stage.ArraySet;
import org.otolith.pipeline.stage.DirectReceiver;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code otolith decode}. */
@Command(name = "decode", description = "Decodes recordings with no cluster. It gives the packets that the job gives.")
final class DecodeCommand implements Callable<Integer> {
    /** Short enough that a block stays in the CPU's cache from the file to the baseband. */
    private static final Duration BLOCK = Duration.ofMillis(100);

    @Spec
    private CommandSpec spec;

    @Mixin
    private RecordingOptions recordings;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            defaultValue = "table",
            description = "table, jsonl, csv, or labels for audacity or raven.")
    private OutputFormat format = OutputFormat.TABLE;

    @Option(
            names = "--labels-dir",
            paramLabel = "DIR",
            description = "Writes labels to a file for each recording in this folder.")
    private @Nullable Path labelsDir;

    @Option(
            names = "--array",
            description = "Takes all channels as one array, or the config file's arrays, and prints transmissions.")
    private boolean array;

    @Option(
            names = "--max-delay",
            paramLabel = "TIME",
            description = "For --array: the largest difference in arrival time. By default 100ms.")
    private @Nullable Duration maxDelay;

    @Mixin
    private ReceiverOptions receiverOptions;

    @Mixin
    private ProfileOption profile;

    @Mixin
    ConfigOption config = new ConfigOption();

    @Override
    public Integer call() throws IOException, InterruptedException {
        ReceiverSettings settings = receiverOptions.settings().withProfile(profile.profile());
        Require.that(labelsDir == null || format.isLabels(), "labels-dir needs --format audacity or --format raven.");
        Require.that(!array || !format.isLabels(), "Labels belong to one hydrophone's packets; leave out --array.");
        ArraySet configured = config.arrays();
        Require.that(
                maxDelay == null || (array && configured.isEmpty()),
                "max-delay needs --array; an array in a config file has a key for it.");
        Messages messages = new Messages(spec.commandLine().getErr());
        PrintWriter out = spec.commandLine().getOut();
        try (Inputs inputs = recordings.open(settings.profile(), messages)) {
            if (inputs.instruments() == 0) {
                return inputs.exitStatus();
            }
            if (array) {
                decodeTogether(inputs, settings, arrays(configured, inputs), messages);
            } else if (format.isLabels()) {
                boolean several = inputs.instruments() > 1;
                Require.that(
                        !several || labelsDir != null,
                        "Labels of several recorders do not fit one track; give --labels-dir.");
                Labels labels = new Labels(format, settings.profile(), out, Optional.ofNullable(labelsDir));
                decode(
                        inputs,
                        settings,
                        (instrument, file, startS) -> labels.begin(several ? instrument : "", file, startS),
                        labels::print,
                        messages);
            } else {
                RecordPrinter printer = new RecordPrinter(out, format);
                printer.begin(Packet.getClassSchema());
                decode(inputs, settings, (instrument, file, startS) -> {}, printer::print, messages);
            }
            return inputs.exitStatus();
        }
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

    private void decodeTogether(Inputs inputs, ReceiverSettings settings, ArraySet arrays, Messages messages)
            throws IOException, InterruptedException {
        PrintWriter out = spec.commandLine().getOut();
        RecordPrinter printer = new RecordPrinter(out, format);
        printer.begin(Transmission.getClassSchema());
        DecodeSummary summary = new DecodeSummary();
        DirectReceiver receiver = new DirectReceiver(settings, summary::add, summary::add, arrays, transmission -> {
            summary.add(transmission);
            messages.clearProgress();
            printer.print(transmission);
        });
        inputs.readSideBySide(BLOCK, false, block -> {
            receiver.accept(block);
            return !out.checkError();
        });
        receiver.finish();
        if (!out.checkError()) {
            summary.report(messages, settings.profile(), inputs.files(), inputs.secondsRead());
        }
    }

    private void decode(
            Inputs inputs, ReceiverSettings settings, Feed.Listener files, Consumer<Packet> output, Messages messages)
            throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        DecodeSummary summary = new DecodeSummary();
        DirectReceiver receiver = new DirectReceiver(
                settings,
                packet -> {
                    summary.add(packet);
                    messages.clearProgress();
                    output.accept(packet);
                },
                summary::add);
        // The output's reader may go, as head does.
        inputs.readInTurn(BLOCK, files, block -> {
            receiver.accept(block);
            return !out.checkError();
        });
        if (!out.checkError()) {
            summary.report(messages, settings.profile(), inputs.files(), inputs.secondsRead());
        }
    }
}
