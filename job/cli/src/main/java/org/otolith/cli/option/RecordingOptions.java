package org.otolith.cli.option;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.feed.NamedRecording;
import org.otolith.cli.text.SafeText;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.WavReader;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The recordings to read, and what to call them. */
public final class RecordingOptions {
    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "WAV files. Each channel is a hydrophone.")
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--hydrophone",
            paramLabel = "NAME",
            description = "The hydrophone's name, by default the file's. Several channels get -ch0, -ch1 and so on.")
    private @Nullable String hydrophone;

    @Option(
            names = "--start",
            paramLabel = "TIME",
            description = "The time of the first sample, as in 2026-03-01T12:00:00Z.")
    private @Nullable Instant start;

    /** What is done with each recording. */
    public interface Use {
        void accept(NamedRecording recording) throws IOException, InterruptedException;
    }

    /** Opens every file once, so that a wrong one is named before any work is done. */
    public void check(Profile profile) throws IOException {
        Require.that(start == null || files.size() == 1, "start is one file's time; give the files one at a time.");
        for (Path file : files) {
            NamedRecording.check(file, hydrophone, profile);
        }
    }

    public void forEach(PrintWriter warnings, Use use) throws IOException, InterruptedException {
        for (Path file : files) {
            try (WavReader reader = WavReader.open(file)) {
                reader.warning().ifPresent(warning -> warnings.println("otolith: " + SafeText.of(warning)));
                use.accept(new NamedRecording(file, reader, hydrophone, start));
            }
        }
    }
}
