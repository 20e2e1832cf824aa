package org.otolith.cli.feed;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.otolith.cli.text.Messages;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.AudioReader;
import org.otolith.recording.Recordings;
import org.otolith.recording.Statement;
import org.otolith.recording.folder.FileSearch;
import org.otolith.recording.folder.Hints;
import org.otolith.recording.folder.Placed;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.StartTime;
import org.otolith.recording.folder.Take;

/** Finds the instruments and times in what a user has named, and says what it found. */
public final class InputPlanner {
    /** Leaves room for a channel's number. */
    private static final int MAX_NAME_LENGTH = Origin.MAX_NAME_LENGTH - "-ch255".length();

    /** More warnings than this about single files are counted. */
    private static final int MAX_WARNINGS = 20;

    private InputPlanner() {}

    /** Reads every header, so that what is wrong is named before any work is done. */
    public static Inputs ofFiles(List<Path> paths, Hints hints, Profile profile, Messages messages) throws IOException {
        FileSearch search = search(paths, hints, messages);
        Planner.Plan plan = plan(search, hints, profile, messages);
        if (!search.skipped().isEmpty()) {
            messages.say("Side files skipped: %s.".formatted(search.skipped().size()));
        }
        if (!plan.notes().skipped().isEmpty()) {
            messages.say("Files whose sound is in another too, and is read once: %s; --list names them."
                    .formatted(plan.notes().skipped().size()));
        }
        List<Take> takes = plan.recorders().stream()
                .flatMap(recorder -> recorder.files().stream())
                .map(Placed::take)
                .toList();
        takes.stream()
                .collect(Collectors.groupingBy(
                        take -> timeInWords(take.start(), hints), LinkedHashMap::new, Collectors.counting()))
                .forEach((words, count) -> messages.say(
                        (count == takes.size() ? "Time: " : "Time, for " + count + " of the files: ") + words));
        plan.recorders().forEach(recorder -> PlanPrinter.drift(recorder).ifPresent(messages::say));
        List<Feed> feeds = plan.recorders().stream()
                .<Feed>map(recorder -> new RecorderFeed(recorder, hints.raw(), messages))
                .toList();
        return new Inputs(
                feeds, takes.size(), takes.stream().mapToDouble(Take::seconds).sum(), messages);
    }

    /** Prints the plan, and returns the exit status that reading would give as far as the headers show. */
    public static int list(List<Path> paths, Hints hints, Profile profile, Messages messages, PrintWriter out)
            throws IOException {
        FileSearch search = search(paths, hints, messages);
        Planner.Plan plan = plan(search, hints, profile, messages);
        new PlanPrinter(out).print(plan, search.skipped());
        return Inputs.exitStatus(plan.recorders().size(), messages);
    }

    private static FileSearch search(List<Path> paths, Hints hints, Messages messages) throws IOException {
        FileSearch search = new FileSearch(paths, hints.raw().isPresent());
        search.problems().forEach(messages::fail);
        return search;
    }

    private static Planner.Plan plan(FileSearch search, Hints hints, Profile profile, Messages messages) {
        Planner planner = new Planner(hints, false);
        boolean hex = Planner.areHexNames(search.recordings());
        AtomicInteger warnings = new AtomicInteger();
        List<Take> takes = new ArrayList<>();
        for (Path path : search.recordings()) {
            try {
                Take take = planner.take(path, hex, warning -> {
                    if (warnings.incrementAndGet() <= MAX_WARNINGS) {
                        messages.warn(warning);
                    }
                });
                RunBlocks.check(path, take.format(), profile);
                takes.add(take);
            } catch (IOException e) {
                messages.fail(RecorderFeed.unreadable(path, e));
            }
        }
        if (warnings.get() > MAX_WARNINGS) {
            messages.warn(
                    "There are %s more warnings about names and metadata.".formatted(warnings.get() - MAX_WARNINGS));
        }
        Require.that(
                !takes.isEmpty() || messages.failures() > 0,
                "No recording is among the %s files there; name WAV or FLAC files, or a folder that holds some."
                        .formatted(search.skipped().size()));
        Planner.Plan plan = checked(planner, takes);
        plan.notes().sentences().forEach(messages::warn);
        return plan;
    }

    static Planner.Plan checked(Planner planner, List<Take> takes) {
        Planner.Plan plan = planner.plan(takes)
                .orElseThrow(() -> new SettingException(
                        "start is the time of one file, or of the first of one recorder's timed files; "
                                + "give these one at a time."));
        plan.recorders().forEach(recorder -> checked(recorder.name()));
        return plan;
    }

    /** Returns once the stream's header has come. With {@code startsNow}, its time is that of its first bytes. */
    public static Inputs ofStream(
            InputStream stream, Hints hints, boolean startsNow, Profile profile, Messages messages) throws IOException {
        String name = checked(hints.hydrophone().orElse("stdin"));
        ReadAhead ahead = ReadAhead.of(stream, messages::warn);
        BufferedInputStream buffered = new BufferedInputStream(ahead);
        String id = StreamFeed.id(buffered, hints.start());
        AudioReader reader = Recordings.open(buffered, StreamFeed.SOURCE, hints.raw(), messages::warn);
        RunBlocks.check(StreamFeed.SOURCE, reader.format(), profile);
        List<Statement> statements = reader.statements(messages::warn);
        Optional<StartTime> start = (startsNow ? ahead.firstBytesAt() : hints.start())
                .map(time -> new StartTime(time, StartTime.Basis.GIVEN, true, Optional.empty()))
                .or(() -> StartTime.all(statements, Optional.empty(), hints.zoneOrUtc()).stream()
                        .findFirst());
        messages.say("Time: "
                + (start.isEmpty()
                        ? "none is known, so packets have offsets only; for a live source give --start now."
                        : timeInWords(start, hints)));
        Feed feed = new StreamFeed(name, id, reader, start.map(StartTime::time), Take.piecesOf(statements), messages);
        Inputs inputs = new Inputs(List.of(feed), 1, 0, messages);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> inputs.finishAfterSignal(ahead), "otolith-shutdown"));
        return inputs;
    }

    private static String checked(String name) {
        Require.that(
                !name.isEmpty() && name.length() <= MAX_NAME_LENGTH,
                "A hydrophone's name has 1 to " + MAX_NAME_LENGTH + " characters; give one with --hydrophone.");
        return name;
    }

    static String timeInWords(Optional<StartTime> start, Hints hints) {
        return start.map(known -> known.inWords(hints.zone().isPresent()) + ".")
                .orElse("none is known, so packets have offsets only; --start gives one.");
    }
}
