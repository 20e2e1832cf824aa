package org.otolith.cli.text;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.otolith.engine.record.Packets;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Packet;

/** Packets as labels that Audacity or Raven shows beside the audio, each a box in time and frequency. */
public final class Labels {
    private static final String RAVEN_HEADER = String.join(
                    "\t",
                    "Selection",
                    "View",
                    "Channel",
                    "Begin Time (s)",
                    "End Time (s)",
                    "Low Freq (Hz)",
                    "High Freq (Hz)",
                    "Begin File",
                    "File Offset (s)",
                    "SNR (dB)",
                    "Annotation")
            + "\n";

    private final OutputFormat format;
    private final Profile profile;
    private final PrintWriter out;
    private final Optional<Path> folder;
    private final Map<String, Target> targets = new HashMap<>();
    private final Map<Path, Integer> uses = new HashMap<>();
    private int printed;

    /** A packet that starts {@code offsetS} into a file. */
    record Label(String file, int channel, double offsetS, double snrDb, String text) {}

    /** Where the labels of one recording go, and what is added to their times. */
    private static final class Target {
        final Optional<Path> path;
        final double startS;
        int written;

        Target(Optional<Path> path, double startS) {
            this.path = path;
            this.startS = startS;
        }
    }

    /** With a folder, each recording gets a file there. Without, one list covers the recordings laid end to end. */
    public Labels(OutputFormat format, Profile profile, PrintWriter out, Optional<Path> folder) {
        this.format = format;
        this.profile = profile;
        this.out = out;
        this.folder = folder;
        if (folder.isEmpty()) {
            out.print(header());
        }
    }

    /**
     * Announces a recording, before its first packet.
     *
     * @param subfolder keeps one recorder's files apart from another's; may be empty
     * @param startS the length of the recorder's files before this one
     */
    void begin(String subfolder, String file, double startS) throws IOException {
        Optional<Path> path =
                folder.map(root -> unusedPath(root.resolve(subfolder.replaceAll("[/\\\\:]|^\\.", "_")), file));
        if (path.isPresent()) {
            Files.createDirectories(Objects.requireNonNull(path.get().getParent()));
            Files.writeString(path.get(), header());
        }
        targets.put(file, new Target(path, path.isPresent() ? 0 : startS));
    }

    void print(Packet packet) {
        String text = "user %s: %s".formatted(packet.getUser(), SafeText.of(Packets.payload(packet)));
        print(new Label(packet.getFile(), packet.getChannel(), packet.getFileOffsetS(), packet.getSnrDb(), text));
    }

    void print(Label label) {
        Target target = Objects.requireNonNull(targets.get(label.file));
        if (target.path.isEmpty()) {
            out.print(lines(label, target.startS, ++printed));
            out.flush();
            return;
        }
        try {
            Files.writeString(target.path.get(), lines(label, 0, ++target.written), StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One recorder's files may have the same name in different folders. */
    private Path unusedPath(Path parent, String file) {
        int count = uses.merge(parent.resolve(file), 1, Integer::sum);
        return parent.resolve(file
                + (count > 1 ? "." + count : "")
                + (format == OutputFormat.RAVEN ? ".selections.txt" : ".labels.txt"));
    }

    private String header() {
        return format == OutputFormat.RAVEN ? RAVEN_HEADER : "";
    }

    private String lines(Label label, double startS, int number) {
        double offsetS = Math.max(0, label.offsetS);
        double beginS = startS + offsetS;
        double endS = beginS + profile.packetSeconds();
        double halfBandHz = (1 + profile.pulse().rollOff()) * profile.symbolRateHz() / 2;
        double lowHz = profile.carrierHz() - halfBandHz;
        double highHz = profile.carrierHz() + halfBandHz;
        if (format == OutputFormat.AUDACITY) {
            return String.format(
                    Locale.ROOT,
                    "%.6f\t%.6f\tch%d %s\n\\\t%.1f\t%.1f\n",
                    beginS,
                    endS,
                    label.channel,
                    label.text,
                    lowHz,
                    highHz);
        }
        // A lone quotation mark would make a table's reader swallow the next rows.
        return String.format(
                Locale.ROOT,
                "%d\tSpectrogram 1\t%d\t%.6f\t%.6f\t%.1f\t%.1f\t%s\t%.6f\t%.1f\t%s\n",
                number,
                label.channel + 1,
                beginS,
                endS,
                lowHz,
                highHz,
                Csv.asText(label.file).replace('"', '\''),
                offsetS,
                label.snrDb,
                label.text.replace('"', '\''));
    }
}
