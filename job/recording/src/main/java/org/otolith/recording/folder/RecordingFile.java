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
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;
import org.otolith.recording.format.Recordings;
import org.otolith.recording.metadata.FileNameTime;

/**
 * One file of a recorder, with what its header, its metadata and its name say.
 *
 * @param whole whether its header is that of a file which has been closed
 * @param starts each time that is given for its start, best first
 * @param pieces the parts that were recorded without a break; empty if the file has no breaks
 * @param device the name that the recorder gives itself; may be empty
 * @param idTime the start time from which the file's id is made. A more precise source of the same time does not change
 *     it, so that ids stay as they were
 */
public record RecordingFile(
        Path path,
        AudioFormat format,
        long frames,
        boolean whole,
        Optional<FileNameTime> nameTime,
        List<StartTime> starts,
        List<FileMetadata.Piece> pieces,
        String device,
        Optional<Instant> idTime) {
    static final Comparator<RecordingFile> IN_TIME = Comparator.comparing(
            file -> file.start().map(StartTime::time).orElse(null), Comparator.nullsLast(Comparator.naturalOrder()));

    /** Two sources that differ by no more than this give one time, rounded. */
    static final double AGREEMENT_S = 2;

    private static final Pattern EXTENSION = Pattern.compile("(?<=.)\\.[A-Za-z]\\w{0,4}$");

    /** Reads no samples, save to find a triggered file's silences. Warnings about them come when they are read. */
    static RecordingFile of(Path path, Optional<FileNameTime> nameTime, InputHints hints, Consumer<String> warnings)
            throws IOException {
        try (AudioReader reader = Recordings.open(path, hints.raw(), warning -> {})) {
            List<FileMetadata> metadata = reader.metadata(warnings);
            List<StartTime> starts = StartTime.all(metadata, nameTime, hints.zoneOrUtc());
            String device = metadata.stream()
                    .map(FileMetadata::device)
                    .filter(name -> !name.isEmpty())
                    .findFirst()
                    .orElse("");
            return new RecordingFile(
                    path,
                    reader.format(),
                    reader.frames().orElse(0),
                    reader.isWhole(),
                    nameTime,
                    starts,
                    piecesOf(metadata),
                    device,
                    idTimeOf(starts));
        }
    }

    public static List<FileMetadata.Piece> piecesOf(List<FileMetadata> metadata) {
        return metadata.stream()
                .map(FileMetadata::pieces)
                .filter(pieces -> !pieces.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** 0.1.0 knew only Broadcast WAV and names. */
    private static Optional<Instant> idTimeOf(List<StartTime> starts) {
        return starts.stream()
                .filter(start -> start.source().compareTo(TimeSource.BROADCAST_WAV) >= 0)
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
    public double durationS() {
        if (pieces.isEmpty()) {
            return seconds();
        }
        FileMetadata.Piece last = pieces.get(pieces.size() - 1);
        return last.offsetS() + (double) (last.endWithin(frames) - last.fromFrame()) / format.sampleRateHz();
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

    RecordingFile startingAt(StartTime time) {
        return new RecordingFile(
                path, format, frames, whole, nameTime, List.of(time), pieces, device, Optional.of(time.time()));
    }

    /** From this file's end to a later one's start, by their stated times. Both must have one. */
    double stepS(RecordingFile later) {
        return later.start().orElseThrow().secondsAfter(start().orElseThrow().time()) - durationS();
    }

    /** Whether a later file starts before this one is over, by more than rounding and drift explain. */
    boolean overlaps(RecordingFile later) {
        if (start().isEmpty() || later.start().isEmpty()) {
            return false;
        }
        return later.start().get().time().equals(start().get().time())
                || stepS(later) < -later.start().get().toleranceS() - FilePlacer.mostDriftS(durationS());
    }
}
