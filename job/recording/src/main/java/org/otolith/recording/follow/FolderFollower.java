package org.otolith.recording.follow;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.Notices;
import org.otolith.recording.RecordingException;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.RecordingFile;
import org.otolith.recording.folder.StartTime;

/** Follows a growing folder, and sends each file once it is complete. Files that join are sent as one run. */
public final class FolderFollower implements Closeable {
    private static final Duration LOOK = Duration.ofMillis(500);

    /** If it is unclear whether a file joins the one before, it waits its own length plus this for the next file. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final InputHints hints;
    private final Notices notices;
    private final Destination destination;
    private final Planner planner;
    private final GrowingFolder folder;
    private final Journal journal;
    private final Set<String> told = new HashSet<>();

    /** Where the files go. */
    public interface Destination {
        /** Refuses a file that cannot be sent. */
        void checkFormat(Path file, AudioFormat format) throws RecordingException;

        /** Throws if a recorder cannot have this name. */
        void checkName(String recorder);

        /** Returns once the samples are stored, with a result for each file; empty for one that was not read. */
        List<Optional<Sent>> send(List<Due> files) throws IOException, InterruptedException;
    }

    /** A recorder's next file, and the end of the run that it may continue. */
    public record Due(
            String recorder, PlacedFile placed, @Nullable RunEnd run) {}

    /** How many frames of a file were sent, and the end of its run, if the run is still open. */
    public record Sent(long frames, @Nullable RunEnd run) {}

    private record Begun(Journal.Line line, RecordingFile file) {}

    /** The journal's file keeps what has been sent, from one start to the next. */
    public FolderFollower(
            List<Path> paths, InputHints hints, Path journalFile, Destination destination, Notices notices)
            throws IOException {
        this.hints = hints;
        this.destination = destination;
        this.notices = notices;
        planner = new Planner(hints, true);
        folder = new GrowingFolder(paths, hints, destination, planner, this::warnOnce);
        journal = new Journal(journalFile);
    }

    /** Runs until it is interrupted. */
    public void follow() throws IOException, InterruptedException {
        Map<String, Deque<PlacedFile>> waiting = Map.of();
        while (true) {
            long startNanos = System.nanoTime();
            if (folder.look()) {
                waiting = plan();
            }
            // A large folder is looked at less often.
            Duration pause = LOOK.plusNanos(5 * (System.nanoTime() - startNanos));
            for (List<Begun> due = beginDueFiles(waiting); !due.isEmpty(); due = beginDueFiles(waiting)) {
                if (!send(due)) {
                    waiting = Map.of();
                }
            }
            Thread.sleep(pause.toMillis());
        }
    }

    /** Each recorder keeps the name under which its files have been sent, whatever later ones show. */
    private Map<String, Deque<PlacedFile>> plan() {
        Planner.Plan plan = planner.plan(folder.files()).orElseThrow();
        plan.recorders().forEach(recorder -> destination.checkName(recorder.name()));
        plan.notes().firstSentences().forEach(this::warnOnce);
        Map<String, Deque<PlacedFile>> waiting = new LinkedHashMap<>();
        for (Recorder recorder : plan.recorders()) {
            String name = recorder.files().stream()
                    .flatMap(placed -> journal.at(pathOf(placed.file())).stream())
                    .map(Journal.Line::recorder)
                    .filter(sent -> !waiting.containsKey(sent))
                    .findFirst()
                    .orElse(recorder.name());
            if (!name.equals(recorder.name())) {
                warnOnce(("The recorder %s keeps the name %s, under which its first files were sent; "
                                + "--name-pattern sets names in advance.")
                        .formatted(recorder.name(), name));
            }
            waiting.computeIfAbsent(name, any -> new ArrayDeque<>()).addAll(recorder.files());
        }
        return waiting;
    }

    private List<Begun> beginDueFiles(Map<String, Deque<PlacedFile>> waiting) throws IOException {
        List<Begun> due = new ArrayList<>();
        for (Map.Entry<String, Deque<PlacedFile>> recorder : waiting.entrySet()) {
            String name = recorder.getKey();
            Deque<PlacedFile> files = recorder.getValue();
            while (!files.isEmpty() && isSent(name, files.element().file())) {
                files.remove();
            }
            if (!files.isEmpty() && isDue(files.element(), files.size() == 1)) {
                PlacedFile placed = files.remove();
                due.add(new Begun(begin(name, placed), placed.file()));
            }
        }
        return due;
    }

    private boolean isDue(PlacedFile placed, boolean latest) {
        Path path = placed.file().path();
        return folder.isReady(placed.file(), !latest)
                && (!latest
                        || placed.joint() != PlacedFile.Joint.DOUBTFUL
                        || folder.hasRested(
                                path, PATIENCE.plusSeconds((long) placed.file().durationS())));
    }

    private Journal.Line begin(String recorder, PlacedFile placed) throws IOException {
        RecordingFile file = placed.file();
        Optional<Journal.Line> known = journal.about(pathOf(file), recorder, contentKeyOf(file));
        if (known.isPresent() && known.get().sentFrames() == null) {
            return known.get();
        }
        PlacedFile unsent =
                known.map(line -> rest(line, file)).orElseGet(() -> afterDeletedFiles(placed, journal.runOf(recorder)));
        return journal.begin(pathOf(file), contentKeyOf(file), recorder, unsent);
    }

    /** What has been added to a file that seemed finished. */
    private static PlacedFile rest(Journal.Line sent, RecordingFile file) {
        PlacedFile before = sent.place().with(file);
        return new PlacedFile(
                file,
                PlacedFile.Joint.JOINED,
                Objects.requireNonNullElse(sent.sentFrames(), 0L),
                before.start(),
                before.pace());
    }

    /** The plan knows nothing of files that have been sent and then taken away, but their run does. */
    private static PlacedFile afterDeletedFiles(PlacedFile placed, @Nullable RunEnd run) {
        StartTime stated = placed.file().start().orElse(null);
        if (placed.joint() != PlacedFile.Joint.FIRST || stated == null || run == null || run.start() == null) {
            return placed;
        }
        Instant end = run.start().plusNanos(Math.round(1e9 * run.seconds()));
        return Math.abs(stated.secondsAfter(end)) <= stated.toleranceS()
                ? new PlacedFile(
                        placed.file(),
                        PlacedFile.Joint.JOINED,
                        0,
                        Optional.of(stated.exact() ? stated.time() : end),
                        placed.pace())
                : placed;
    }

    /** Returns whether every file could be read. An unread file stays in the journal as begun, and is sent again. */
    private boolean send(List<Begun> files) throws IOException, InterruptedException {
        List<Optional<Sent>> results =
                destination.send(files.stream().map(this::due).toList());
        List<Path> unread = new ArrayList<>();
        for (int i = 0; i < files.size(); i++) {
            Journal.Line line = files.get(i).line();
            RecordingFile file = files.get(i).file();
            Sent sent = results.get(i).orElse(null);
            if (sent == null) {
                unread.add(file.path());
                continue;
            }
            journal.end(line, Math.max(file.frames(), sent.frames()), sent.run());
            String time = "Time: " + hints.describe(file.start());
            if (told.add(time)) {
                notices.say(time);
            }
            notices.say("Published %s as %s.".formatted(file.path(), line.recorder()));
        }
        for (Path path : unread) {
            if (Files.exists(path)) {
                throw new FollowException(
                        "Stopped at %s, so that none of it is lost; start again, or move it away first."
                                .formatted(path));
            }
        }
        return unread.isEmpty();
    }

    private Due due(Begun begun) {
        String recorder = begun.line().recorder();
        return new Due(recorder, begun.line().place().with(begun.file()), journal.runOf(recorder));
    }

    private boolean isSent(String recorder, RecordingFile file) {
        return journal.about(pathOf(file), recorder, contentKeyOf(file))
                .map(Journal.Line::sentFrames)
                .filter(frames -> frames >= file.frames())
                .isPresent();
    }

    private static String pathOf(RecordingFile file) {
        return file.path().toAbsolutePath().normalize().toString();
    }

    /** A recorder with no clock may use a name again, and one whose clock was reset a time. */
    private String contentKeyOf(RecordingFile file) {
        String when = file.nameTime()
                .map(nameTime -> nameTime.start().local()
                        + nameTime.start().offset().map(ZoneOffset::getId).orElse(""))
                .or(() -> file.start().map(start -> start.time().toString()))
                .orElseGet(() -> RecordingFile.stem(file.path()));
        return when + " " + planner.signatureOf(file);
    }

    private void warnOnce(String sentence) {
        if (told.add(sentence)) {
            notices.warn(sentence);
        }
    }

    @Override
    public void close() throws IOException {
        journal.close();
    }
}
