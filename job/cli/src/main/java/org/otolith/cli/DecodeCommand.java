package org.otolith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.otolith.cli.feed.NamedRecording;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.ReceiverOptions;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.stage.DirectReceiver;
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

    @Option(names = "--format", paramLabel = "NAME", defaultValue = "table", description = "table or jsonl.")
    private OutputFormat format = OutputFormat.TABLE;

    @Mixin
    private ReceiverOptions receiverOptions;

    @Mixin
    ConfigOption config = new ConfigOption();

    private long packets;
    private long rescued;
    private double seconds;

    @Override
    public Integer call() throws IOException, InterruptedException {
        ReceiverSettings settings = receiverOptions.settings();
        recordings.check(settings.profile());
        RecordPrinter printer = new RecordPrinter(spec.commandLine().getOut(), format);
        DirectReceiver receiver = new DirectReceiver(
                settings,
                packet -> {
                    packets++;
                    rescued += packet.getRescued() ? 1 : 0;
                    printer.print(packet);
                },
                status -> {});
        PrintWriter err = spec.commandLine().getErr();
        recordings.forEach(err, recording -> decode(recording, receiver, printer));
        if (!printer.isClosed()) {
            err.printf(
                    Locale.ROOT,
                    "Packets: %d in %.1f s of recording, %d of them rescued by cancellation.%n",
                    packets,
                    seconds,
                    rescued);
        }
        if (packets == 0) {
            err.println("If there should be some, check --users and --max-speed.");
        }
        return 0;
    }

    private void decode(NamedRecording recording, DirectReceiver receiver, RecordPrinter printer) throws IOException {
        for (List<Block> blocks = recording.read(BLOCK);
                !blocks.isEmpty() && !printer.isClosed();
                blocks = recording.read(BLOCK)) {
            blocks.forEach(receiver::accept);
        }
        seconds += recording.seconds();
    }
}
