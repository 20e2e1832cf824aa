package org.otolith.cli.feed;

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
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.Messages;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.folder.Hints;
import org.otolith.recording.folder.Placed;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.StartTime;
import org.otolith.recording.folder.Take;

/** Hands out a growing folder's files as they are finished, each recorder's in one run as far as they join. */
public final class FolderFollower implements Closeable {
    private static final Duration LOOK = Duration.ofMillis(500);

    /** Beyond its own length, a file whose joint is in doubt waits this long for the next, which settles it. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Hints hints;
    private final Messages messages;
    private final Planner planner;
    private final GrowingFolder folder;
    private final Journal journal;
    private final Set<String> told = new HashSet<>();

    /** What is done with the next file of each recorder. It returns once the broker has all their samples. */
    public interface Sender {
        void send(Inputs inputs) throws IOException, InterruptedException;
    }

    private record Turn(Journal.Line line, Take take, RunBlocks blocks) {}

    /** The journal's file keeps what has been sent, from one start to the next. */
    public FolderFollower(List<Path> paths, Hints hints, Profile profile, Path journalFile, Messages messages)
            throws IOException {
        this.hints = hints;
        this.messages = messages;
        planner = new Planner(hints, true);
        folder = new GrowingFolder(paths, hints, profile, planner, this::warnOnce);
        journal = new Journal(journalFile);
    }

    /** Runs until it is interrupted. */
    public void follow(Sender sender) throws IOException, InterruptedException {
        Map<String, Deque<Placed>> waiting = Map.of();
        while (true) {
            long startNanos = System.nanoTime();
            if (folder.look()) {
                waiting = plan();
            }
            // A large folder is looked at less often.
            Duration pause = LOOK.plusNanos(5 * (System.nanoTime() - startNanos));
            for (List<Turn> turns = nextTurns(waiting); !turns.isEmpty(); turns = nextTurns(waiting)) {
                if (!send(turns, sender)) {
                    waiting = Map.of();
                }
            }
            Thread.sleep(pause.toMillis());
        }
    }

    /** Each recorder keeps the name under which its files have been sent, whatever later ones show. */
    private Map<String, Deque<Placed>> plan() {
        Planner.Plan plan = InputPlanner.checked(planner, folder.takes());
        plan.notes().firstSentences().forEach(this::warnOnce);
        Map<String, Deque<Placed>> waiting = new LinkedHashMap<>();
        for (Recorder recorder : plan.recorders()) {
            String name = recorder.files().stream()
                    .flatMap(file -> journal.at(pathOf(file.take())).stream())
                    .map(Journal.Line::recorder)
                    .filter(sent -> !waiting.containsKey(sent))
                    .findFirst()
                    .orElse(recorder.name());
            if (!name.equals(recorder.name())) {
                warnOnce(("The recorder %s goes on as %s, the name of its first files; --name-pattern "
                                + "fixes names beforehand.")
                        .formatted(recorder.name(), name));
            }
            waiting.computeIfAbsent(name, any -> new ArrayDeque<>()).addAll(recorder.files());
        }
        return waiting;
    }

    private List<Turn> nextTurns(Map<String, Deque<Placed>> waiting) throws IOException {
        List<Turn> turns = new ArrayList<>();
        for (Map.Entry<String, Deque<Placed>> recorder : waiting.entrySet()) {
            String name = recorder.getKey();
            Deque<Placed> files = recorder.getValue();
            while (!files.isEmpty()
                    && sentFrames(name, files.element().take())
                            >= files.element().take().frames()) {
                files.remove();
            }
            if (!files.isEmpty() && isDue(files.element(), files.size() == 1)) {
                Placed file = files.remove();
                turns.add(new Turn(begin(name, file), file.take(), new RunBlocks(name, journal.runOf(name))));
            }
        }
        return turns;
    }

    private boolean isDue(Placed file, boolean latest) {
        Path path = file.take().path();
        return folder.isReady(file.take(), !latest)
                && (!latest
                        || file.joint() != Placed.Joint.DOUBTFUL
                        || folder.hasRested(
                                path, PATIENCE.plusSeconds((long) file.take().spanS())));
    }

    private Journal.Line begin(String recorder, Placed file) throws IOException {
        Take take = file.take();
        Optional<Journal.Line> known = journal.about(pathOf(take), recorder, soundOf(take));
        if (known.isPresent() && known.get().sentFrames() == null) {
            return known.get();
        }
        Placed placed =
                known.map(line -> rest(line, take)).orElseGet(() -> afterDeletedFiles(file, journal.runOf(recorder)));
        return journal.begin(pathOf(take), soundOf(take), recorder, placed);
    }

    /** What has been added to a file that seemed finished. */
    private static Placed rest(Journal.Line sent, Take take) {
        Placed before = sent.place().with(take);
        return new Placed(
                take,
                Placed.Joint.JOINED,
                Objects.requireNonNullElse(sent.sentFrames(), 0L),
                before.start(),
                before.pace());
    }

    /** The plan knows nothing of files that have been sent and then taken away, but their run does. */
    private static Placed afterDeletedFiles(Placed file, @Nullable RunEnd run) {
        StartTime stated = file.take().start().orElse(null);
        if (file.joint() != Placed.Joint.FIRST || stated == null || run == null || run.start() == null) {
            return file;
        }
        Instant end = run.start().plusNanos(Math.round(1e9 * run.seconds()));
        return Math.abs(stated.secondsAfter(end)) <= stated.toleranceS()
                ? new Placed(
                        file.take(),
                        Placed.Joint.JOINED,
                        0,
                        Optional.of(stated.exact() ? stated.time() : end),
                        file.pace())
                : file;
    }

    /** Whether all were there to be read. One that failed stays in the journal as begun, so it goes again. */
    private boolean send(List<Turn> turns, Sender sender) throws IOException, InterruptedException {
        List<RecorderFeed> feeds = turns.stream()
                .map(turn -> new RecorderFeed(
                        new Recorder(
                                turn.line().recorder(),
                                List.of(turn.line().place().with(turn.take()))),
                        turn.blocks(),
                        turn.take().start().isEmpty(),
                        hints.raw(),
                        messages))
                .toList();
        try (Inputs inputs = new Inputs(List.<Feed>copyOf(feeds), feeds.size(), 0, messages)) {
            sender.send(inputs);
        }
        List<Path> unread = new ArrayList<>();
        for (int i = 0; i < turns.size(); i++) {
            Turn turn = turns.get(i);
            if (feeds.get(i).hasFailed()) {
                unread.add(turn.take().path());
                continue;
            }
            journal.end(
                    turn.line(),
                    Math.max(turn.take().frames(), turn.blocks().fileFrames()),
                    turn.blocks().end());
            String time = "Time: " + InputPlanner.timeInWords(turn.take().start(), hints);
            if (told.add(time)) {
                messages.say(time);
            }
            messages.say("Published %s as %s."
                    .formatted(turn.take().path(), turn.line().recorder()));
        }
        for (Path path : unread) {
            if (Files.exists(path)) {
                throw CliException.failed(
                        "Stopped at %s, so that none of it is lost; start again, or move it away first."
                                .formatted(path),
                        null);
            }
        }
        return unread.isEmpty();
    }

    /** -1 if it has not been sent. */
    private long sentFrames(String recorder, Take take) {
        return journal.about(pathOf(take), recorder, soundOf(take))
                .map(Journal.Line::sentFrames)
                .orElse(-1L);
    }

    private static String pathOf(Take take) {
        return take.path().toAbsolutePath().normalize().toString();
    }

    /** A recorder with no clock may use a name again, and one whose clock was reset a time. */
    private String soundOf(Take take) {
        String when = take.stamp()
                .map(stamp -> stamp.start().local()
                        + stamp.start().offset().map(ZoneOffset::getId).orElse(""))
                .or(() -> take.start().map(start -> start.time().toString()))
                .orElseGet(() -> Take.stem(take.path()));
        return when + " " + planner.signatureOf(take);
    }

    private void warnOnce(String sentence) {
        if (told.add(sentence)) {
            messages.warn(sentence);
        }
    }

    @Override
    public void close() throws IOException {
        journal.close();
    }
}
