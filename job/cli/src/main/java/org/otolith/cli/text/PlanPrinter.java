package org.otolith.cli.text;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.otolith.engine.time.Micros;
import org.otolith.recording.FileMetadata.Piece;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.RecordingFile;

/** Prints the plan for {@code --list}: recorders, files, their times, how they join, and what is skipped. */
public record PlanPrinter(PrintWriter out) {
    private static final String ROW = "  %-24s %10s  %-34s %-28s %s";

    public void print(Planner.Plan plan, SortedMap<Path, String> sideFiles) {
        plan.recorders().forEach(this::print);
        SortedMap<Path, String> skipped = new TreeMap<>(sideFiles);
        skipped.putAll(plan.notes().skipped());
        if (!skipped.isEmpty()) {
            out.println("Skipped:");
            skipped.forEach((path, why) -> out.println(SafeText.of("  " + path + ": " + why)));
        }
    }

    private void print(Recorder recorder) {
        List<PlacedFile> files = recorder.files();
        out.println(SafeText.of("Recorder %s: %s, %s s, %s"
                .formatted(
                        recorder.name(),
                        files.size() == 1 ? "1 file" : files.size() + " files",
                        seconds(recorder.seconds()),
                        files.stream()
                                .map(placed -> placed.file().format())
                                .map(format -> format.channels() + " ch at " + format.sampleRateHz() + " Hz")
                                .distinct()
                                .collect(Collectors.joining(", ")))));
        recorder.describeDrift().map(SafeText::of).ifPresent(sentence -> out.println("  " + sentence));
        out.println(ROW.formatted("start", "seconds", "time from", "joint", "file"));
        for (int i = 0; i < files.size(); i++) {
            PlacedFile placed = files.get(i);
            RecordingFile file = placed.file();
            out.println(ROW.formatted(
                    timeAt(placed, 0),
                    seconds(file.seconds()),
                    file.start()
                            .map(start -> start.source().inWords()
                                    + start.zone()
                                            .map(zone -> ", in " + (zone.equals(ZoneOffset.UTC) ? "UTC" : zone))
                                            .orElse(""))
                            .orElse("-"),
                    i == 0 ? "-" : joint(files.get(i - 1), placed),
                    SafeText.of(file.path().toString())));
            printBreaks(placed);
        }
        out.println();
    }

    private void printBreaks(PlacedFile placed) {
        RecordingFile file = placed.file();
        double rateHz = file.format().sampleRateHz();
        double endS = 0;
        for (Piece piece : file.pieces()) {
            double lengthS = (piece.endWithin(file.frames()) - piece.fromFrame()) / rateHz;
            if (Math.abs(piece.offsetS() - endS) > Piece.MIN_BREAK_S) {
                out.println(ROW.formatted(
                        timeAt(placed, piece.offsetS()),
                        seconds(lengthS),
                        "",
                        gap(piece.offsetS() - endS),
                        "  from " + seconds(piece.fromFrame() / rateHz) + " s of that file"));
            }
            endS = piece.offsetS() + lengthS;
        }
    }

    private static String joint(PlacedFile before, PlacedFile placed) {
        if (before.start().isEmpty() || placed.start().isEmpty()) {
            return "-";
        }
        if (placed.fromFrame() > 0) {
            double rateHz = placed.file().format().sampleRateHz();
            return "overlap of " + seconds(placed.fromFrame() / rateHz) + " s";
        }
        double stepS =
                (Micros.of(placed.start().get()) - Micros.of(before.start().get())) / 1e6
                        - before.pace() * before.file().durationS();
        return switch (placed.joint()) {
            case JOINED -> Math.abs(stepS) > Piece.MIN_BREAK_S ? "joined, " + gap(stepS) : "joined";
            case DOUBTFUL -> "joined, or a short pause";
            case FIRST, APART -> Math.abs(stepS) > Piece.MIN_BREAK_S ? gap(stepS) : "a new run";
        };
    }

    private static String gap(double seconds) {
        return (seconds > 0 ? "gap of " : "back by ") + seconds(Math.abs(seconds)) + " s";
    }

    private static String timeAt(PlacedFile placed, double offsetS) {
        return placed.start()
                .map(start -> RecordPrinter.time(start.plusNanos(Math.round(1e9 * offsetS * placed.pace()))))
                .orElse("-");
    }

    private static String seconds(double seconds) {
        return RecordPrinter.fixed(seconds, 3);
    }
}
