package org.otolith.cli.option;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.Messages;
import org.otolith.cli.text.PlanPrinter;
import org.otolith.engine.feed.InputPlanner;
import org.otolith.engine.feed.Inputs;
import org.otolith.engine.option.Hertz;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.format.PcmLayout;
import org.otolith.recording.format.StoredEncoding;
import org.otolith.recording.metadata.NamePattern;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that name the recordings to read, and that describe them. */
public final class RecordingOptions {
    /** The names that sox, ffmpeg and ALSA use, beside the schema's own. */
    private static final Map<String, StoredEncoding> ENCODINGS = Map.of(
            "u8|uint8", StoredEncoding.UINT8,
            "mulaw|ulaw", StoredEncoding.MU_LAW,
            "alaw", StoredEncoding.A_LAW,
            "s16|int16", StoredEncoding.INT16,
            "s243|s24|int24", StoredEncoding.INT24,
            "s32|int32", StoredEncoding.INT32,
            "f32|float32|float", StoredEncoding.FLOAT32,
            "f64|float64", StoredEncoding.FLOAT64);

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "WAV or FLAC files, folders of them, or - for standard input. Each channel is a hydrophone.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = "--hydrophone",
            paramLabel = "NAME",
            description =
                    "Takes all files as one instrument's, of this name. Several channels get -ch0, -ch1 and so on.")
    private @Nullable String hydrophone;

    @Option(
            names = "--start",
            paramLabel = "TIME",
            description = "The time of the first sample, as in 2026-03-01T12:00:00Z, or now for a live "
                    + "input. By default from the metadata or the file's name.")
    private @Nullable String start;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            description = "Of local times in names and metadata, as in Europe/Oslo or +01:00. By default UTC.")
    private @Nullable String zone;

    @Option(
            names = "--name-pattern",
            paramLabel = "PATTERN",
            description = "How the files are named, as in {name}_%%d%%m%%Y-%%H%%M%%S*.")
    private @Nullable String namePattern;

    @Option(
            names = "--list",
            description = "Only prints the plan: recorders, files, times, joints and what is skipped.")
    private boolean list;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description =
                    "For raw samples: s16le, s24le (packed), s32le, f32le, f64le, their be forms, u8, mulaw or alaw.")
    private @Nullable String encoding;

    @Option(names = "--sample-rate", paramLabel = "HZ", converter = Hertz.class, description = "For raw samples.")
    private @Nullable Integer sampleRateHz;

    @Option(names = "--channels", paramLabel = "N", description = "For raw samples. By default 1.")
    private @Nullable Integer channels;

    public List<Path> paths() {
        return paths;
    }

    public boolean isStream() {
        return paths.contains(Path.of("-"));
    }

    /** Whether the user asks only for the plan. */
    public boolean lists() {
        return list;
    }

    /** Prints the plan, and returns the exit status. */
    public int list(Profile profile, Messages messages, PrintWriter out) throws IOException {
        Require.that(!isStream(), "Standard input has no plan to list; name files or folders.");
        InputPlanner.Found found = InputPlanner.find(paths, fileHints(), profile, messages);
        new PlanPrinter(out).print(found.plan(), found.sideFiles());
        return messages.exitStatus(found.plan().recorders().size());
    }

    public Inputs open(Profile profile, Messages messages) throws IOException {
        if (!isStream()) {
            return InputPlanner.ofFiles(paths, fileHints(), profile, messages);
        }
        Require.that(paths.size() == 1, "Standard input cannot be read along with files; give '-' alone.");
        return InputPlanner.ofStream(System.in, hints(), startsNow(), profile, messages);
    }

    /** The folders that are to be followed. */
    public List<Path> folders() {
        paths.forEach(path -> Require.that(
                Files.isDirectory(path),
                path + " is not a folder; give --follow the folder that a recorder writes to."));
        return paths;
    }

    public InputHints fileHints() {
        Require.that(
                !startsNow(), "'--start now' is for standard input; give the files' time, as in 2026-03-01T12:00:00Z.");
        return hints();
    }

    private boolean startsNow() {
        return "now".equalsIgnoreCase(start);
    }

    private InputHints hints() {
        Optional<ZoneId> zoneId = Optional.ofNullable(zone).map(TypedTimes::zone);
        return new InputHints(
                Optional.ofNullable(hydrophone),
                Optional.ofNullable(startsNow() ? null : start).map(text -> TypedTimes.start(text, zoneId)),
                zoneId,
                raw(),
                Optional.ofNullable(namePattern).map(RecordingOptions::pattern));
    }

    private static NamePattern pattern(String text) {
        try {
            return new NamePattern(text);
        } catch (IllegalArgumentException e) {
            throw new SettingException(String.valueOf(e.getMessage()), e);
        }
    }

    private Optional<PcmLayout> raw() {
        if (encoding == null || sampleRateHz == null) {
            Require.that(
                    encoding == null && sampleRateHz == null && channels == null,
                    "Raw samples need both --encoding and --sample-rate; a WAV or FLAC needs neither.");
            return Optional.empty();
        }
        Require.that(
                !encoding.matches("(?i)s24_[lb]e"),
                "ALSA's S24_LE pads each sample to 4 bytes; record with -f S24_3LE, and give --encoding s24le.");
        String word = encoding.toLowerCase(Locale.ROOT).replaceAll("[-_]", "");
        StoredEncoding stored = ENCODINGS.entrySet().stream()
                .filter(entry -> word.matches("(" + entry.getKey() + ")([lb]e)?"))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() ->
                        new SettingException(("encoding is '%s'; give s16le, s24le, s32le, f32le, f64le, a be form of "
                                        + "these, u8, mulaw or alaw.")
                                .formatted(encoding)));
        return Optional.of(new PcmLayout(
                sampleRateHz,
                Objects.requireNonNullElse(channels, 1),
                stored,
                word.endsWith("be") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
    }
}
