package org.otolith.cli.feed;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.otolith.cli.text.SafeText;
import org.otolith.recording.Statement;
import org.otolith.recording.folder.Placed;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.Take;

/** Shows what would be read: recorders, files, times, joints, and what is skipped. */
final class PlanPrinter {
    private static final String ROW = "  %-24s %10s  %-34s %-28s %s";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** A clock that errs by less is not worth a word. */
    private static final double TOLD_PPM = 1;

    private final PrintWriter out;

    PlanPrinter(PrintWriter out) {
        this.out = out;
    }

    void print(Planner.Plan plan, SortedMap<Path, String> sideFiles) {
        plan.recorders().forEach(this::print);
        SortedMap<Path, String> skipped = new TreeMap<>(sideFiles);
        skipped.putAll(plan.notes().skipped());
        if (!skipped.isEmpty()) {
            out.println("Skipped:");
            skipped.forEach((path, why) -> out.println(SafeText.of("  " + path + ": " + why)));
        }
    }

    /** A sentence, if the recorder's samples and its times run apart. */
    static Optional<String> drift(Recorder recorder) {
        double seconds = recorder.files().stream()
                .mapToDouble(file -> file.take().seconds())
                .sum();
        double driftS = recorder.files().stream()
                .mapToDouble(file -> (file.pace() - 1) * file.take().seconds())
                .sum();
        double ppm = 1e6 * Math.abs(driftS) / seconds;
        return Optional.of(String.format(
                        Locale.ROOT,
                        "The samples of %s run %.0f ppm %s against its files' times, which packets follow%s.",
                        recorder.name(),
                        ppm,
                        driftS > 0 ? "slow" : "fast",
                        driftS > 0 ? "; a very short pause after each file would look the same" : ""))
                .filter(sentence -> ppm >= TOLD_PPM);
    }

    private void print(Recorder recorder) {
        List<Placed> files = recorder.files();
        out.println(SafeText.of("Recorder %s: %s, %s s, %s"
                .formatted(
                        recorder.name(),
                        files.size() == 1 ? "1 file" : files.size() + " files",
                        seconds(files.stream()
                                .mapToDouble(file -> file.take().seconds())
                                .sum()),
                        files.stream()
                                .map(file -> file.take().format())
                                .map(format -> format.channels() + " ch at " + format.sampleRateHz() + " Hz")
                                .distinct()
                                .collect(Collectors.joining(", ")))));
        drift(recorder).map(SafeText::of).ifPresent(sentence -> out.println("  " + sentence));
        out.println(ROW.formatted("start", "seconds", "time from", "joint", "file"));
        for (int i = 0; i < files.size(); i++) {
            Placed file = files.get(i);
            Take take = file.take();
            out.println(ROW.formatted(
                    timeAt(file, 0),
                    seconds(take.seconds()),
                    take.start()
                            .map(start -> start.basis().inWords()
                                    + start.zone()
                                            .map(zone -> ", in " + (zone.equals(ZoneOffset.UTC) ? "UTC" : zone))
                                            .orElse(""))
                            .orElse("-"),
                    i == 0 ? "-" : joint(files.get(i - 1), file),
                    SafeText.of(take.path().toString())));
            printBreaks(file);
        }
        out.println();
    }

    private void printBreaks(Placed file) {
        Take take = file.take();
        double rateHz = take.format().sampleRateHz();
        double endS = 0;
        for (Statement.Piece piece : take.said().pieces()) {
            double lengthS = (Math.min(piece.toFrame(), take.frames()) - piece.fromFrame()) / rateHz;
            if (Math.abs(piece.offsetS() - endS) > RunBlocks.MIN_BREAK_S) {
                out.println(ROW.formatted(
                        timeAt(file, piece.offsetS()),
                        seconds(lengthS),
                        "",
                        gap(piece.offsetS() - endS),
                        "  from " + seconds(piece.fromFrame() / rateHz) + " s of that file"));
            }
            endS = piece.offsetS() + lengthS;
        }
    }

    private static String joint(Placed before, Placed file) {
        if (before.start().isEmpty() || file.start().isEmpty()) {
            return "-";
        }
        if (file.fromFrame() > 0) {
            return "overlap of "
                    + seconds((double) file.fromFrame() / file.take().format().sampleRateHz()) + " s";
        }
        double stepS =
                RunBlocks.secondsBetween(before.start().get(), file.start().get())
                        - before.pace() * before.take().spanS();
        return switch (file.joint()) {
            case JOINED -> Math.abs(stepS) > RunBlocks.MIN_BREAK_S ? "joined, " + gap(stepS) : "joined";
            case DOUBTFUL -> "joined, or a short pause";
            case FIRST, APART -> Math.abs(stepS) > RunBlocks.MIN_BREAK_S ? gap(stepS) : "a new run";
        };
    }

    private static String gap(double seconds) {
        return (seconds > 0 ? "gap of " : "back by ") + seconds(Math.abs(seconds)) + " s";
    }

    private static String timeAt(Placed file, double offsetS) {
        return file.start()
                .map(start -> TIME.format(start.plusNanos(Math.round(1e9 * offsetS * file.pace()))))
                .orElse("-");
    }

    private static String seconds(double seconds) {
        return BigDecimal.valueOf(seconds).setScale(3, RoundingMode.HALF_EVEN).toPlainString();
    }
}
