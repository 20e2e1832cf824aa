package org.otolith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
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
import org.otolith.modem.check.Require;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.ProfileOption;
import org.otolith.pipeline.option.ReceiverOptions;
import org.otolith.pipeline.stage.DirectReceiver;
import org.otolith.schemas.Packet;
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

    @Mixin
    private ReceiverOptions receiverOptions;

    @Mixin
    private ProfileOption profile;

    @Mixin
    ConfigOption config = new ConfigOption();

    @Override
    public Integer call() throws IOException {
        ReceiverSettings settings = receiverOptions.settings().withProfile(profile.profile());
        Require.that(labelsDir == null || format.isLabels(), "labels-dir needs --format audacity or --format raven.");
        Messages messages = new Messages(spec.commandLine().getErr());
        PrintWriter out = spec.commandLine().getOut();
        try (Inputs inputs = recordings.open(settings.profile(), messages)) {
            if (inputs.instruments() == 0) {
                return inputs.exitStatus();
            }
            if (format.isLabels()) {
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
