package org.otolith.recording.folder;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.Recordings;
import org.otolith.recording.Stamp;
import org.otolith.recording.Statement;

/**
 * One file of a recorder.
 *
 * @param path where it is
 * @param format its samples' shape
 * @param frames its length, or 0 if it does not say
 * @param whole whether its header is that of a file which has been closed
 * @param stamp what its name says
 * @param starts each time that is given for its start, best first
 * @param said what its recorder says besides
 */
public record Take(
        Path path,
        AudioFormat format,
        long frames,
        boolean whole,
        Optional<Stamp> stamp,
        List<StartTime> starts,
        Said said) {
    static final Comparator<Take> IN_TIME = Comparator.comparing(
            (Take take) -> take.start().map(StartTime::time).orElse(Instant.MAX));

    /** Two sources that differ by no more than this give one time, rounded. */
    static final double AGREEMENT_S = 2;

    private static final Pattern EXTENSION = Pattern.compile("(?<=.)\\.[A-Za-z]\\w{0,4}$");

    /**
     * What the best source that has them says.
     *
     * @param pieces where the recording has breaks; empty if it has none
     * @param device the recorder's name for itself, or nothing
     * @param idTime the start from which the file's id is made, which a finer source of the same time leaves alone
     */
    public record Said(List<Statement.Piece> pieces, String device, Optional<Instant> idTime) {}

    /** Reads no samples, save to find a triggered file's silences. Warnings about them come when they are read. */
    public static Take of(Path path, Optional<Stamp> stamp, Hints hints, Consumer<String> warnings) throws IOException {
        try (AudioReader reader = Recordings.open(path, hints.raw(), warning -> {})) {
            List<Statement> statements = reader.statements(warnings);
            List<StartTime> starts = StartTime.all(statements, stamp, hints.zoneOrUtc());
            String device = statements.stream()
                    .map(Statement::device)
                    .filter(name -> !name.isEmpty())
                    .findFirst()
                    .orElse("");
            return new Take(
                    path,
                    reader.format(),
                    reader.frames().orElse(0),
                    reader.isWhole(),
                    stamp,
                    starts,
                    new Said(piecesOf(statements), device, idTime(starts)));
        }
    }

    public static List<Statement.Piece> piecesOf(List<Statement> statements) {
        return statements.stream()
                .map(Statement::pieces)
                .filter(pieces -> !pieces.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** 0.1.0 knew only Broadcast WAV and names. */
    private static Optional<Instant> idTime(List<StartTime> starts) {
        return starts.stream()
                .filter(start -> start.basis().compareTo(StartTime.Basis.BROADCAST_WAV) >= 0)
                .findFirst()
                .filter(start -> Math.abs(start.secondsAfter(starts.get(0).time())) <= AGREEMENT_S)
                .or(() -> starts.stream().findFirst())
                .map(StartTime::time);
    }

    public Optional<StartTime> start() {
        return starts.stream().findFirst();
    }

    /** Of the samples that it holds. */
    public double seconds() {
        return (double) frames / format.sampleRateHz();
    }

    /** From its start to its end, with its breaks. */
    public double spanS() {
        if (said.pieces().isEmpty()) {
            return seconds();
        }
        Statement.Piece last = said.pieces().get(said.pieces().size() - 1);
        return last.offsetS() + (double) (Math.min(frames, last.toFrame()) - last.fromFrame()) / format.sampleRateHz();
    }

    public String fileName() {
        return String.valueOf(path.getFileName());
    }

    public boolean isFlac() {
        return fileName().toLowerCase(Locale.ROOT).endsWith(".flac");
    }

    /** A file's name without its extension. */
    public static String stem(Path path) {
        return EXTENSION.matcher(String.valueOf(path.getFileName())).replaceFirst("");
    }

    Take startingAt(StartTime time) {
        return new Take(
                path,
                format,
                frames,
                whole,
                stamp,
                List.of(time),
                new Said(said.pieces(), said.device(), Optional.of(time.time())));
    }

    boolean hasTheShapeOf(Take other) {
        return format.sampleRateHz() == other.format.sampleRateHz() && format.channels() == other.format.channels();
    }

    /** From this file's end to a later one's start, by their stated times. Both must have one. */
    double stepS(Take later) {
        return later.start().orElseThrow().secondsAfter(start().orElseThrow().time()) - spanS();
    }

    /** Whether a later file starts before this one is over, by more than rounding and drift explain. */
    boolean overlaps(Take later) {
        if (start().isEmpty() || later.start().isEmpty()) {
            return false;
        }
        return later.start().get().time().equals(start().get().time())
                || stepS(later) < -later.start().get().toleranceS() - Joints.mostDriftS(spanS());
    }
}
