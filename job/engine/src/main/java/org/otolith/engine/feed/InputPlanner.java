package org.otolith.engine.feed;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.AudioReader;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.Notices;
import org.otolith.recording.RecordingException;
import org.otolith.recording.TimeSource;
import org.otolith.recording.folder.FileSearch;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.Planner;
import org.otolith.recording.folder.Recorder;
import org.otolith.recording.folder.RecordingFile;
import org.otolith.recording.folder.StartTime;
import org.otolith.recording.format.Recordings;

/** Turns the files, folders or stream that the user named into {@link Inputs}, and reports what it found. */
public final class InputPlanner {
    /** Leaves room for a channel's number. */
    private static final int MAX_NAME_LENGTH = Origin.MAX_NAME_LENGTH - "-ch255".length();

    /** More warnings than this about single files are counted. */
    private static final int MAX_WARNINGS = 20;

    private static final String STREAM_NAME = "Standard input";
    private static final int ID_PREFIX_BYTES = 1 << 20;

    private InputPlanner() {}

    /** The recorders with their files, and the other files that were found, each with the reason to skip it. */
    public record Found(Planner.Plan plan, SortedMap<Path, String> sideFiles) {}

    public static Inputs ofFiles(List<Path> paths, InputHints hints, Profile profile, Notices notices)
            throws IOException {
        Found found = find(paths, hints, profile, notices);
        Planner.Plan plan = found.plan();
        if (!found.sideFiles().isEmpty()) {
            notices.say("Side files skipped: %s.".formatted(found.sideFiles().size()));
        }
        if (!plan.notes().skipped().isEmpty()) {
            notices.say("Files skipped because another has the same samples: %s; --list names them."
                    .formatted(plan.notes().skipped().size()));
        }
        List<RecordingFile> files = plan.recorders().stream()
                .flatMap(recorder -> recorder.files().stream())
                .map(PlacedFile::file)
                .toList();
        files.stream()
                .collect(Collectors.groupingBy(
                        file -> hints.describe(file.start()), LinkedHashMap::new, Collectors.counting()))
                .forEach((words, count) -> notices.say(
                        (count == files.size() ? "Time: " : "Time, for " + count + " of the files: ") + words));
        plan.recorders().forEach(recorder -> recorder.describeDrift().ifPresent(notices::say));
        List<Feed> feeds = plan.recorders().stream()
                .map(recorder -> new Feed(recorder, null, true, Feed.fromDisk(hints, notices), notices))
                .toList();
        double totalS = files.stream().mapToDouble(RecordingFile::seconds).sum();
        return new Inputs(feeds, files.size(), OptionalDouble.of(totalS), notices);
    }

    /** Reads every header, so that the user learns of all problems before any work is done. */
    public static Found find(List<Path> paths, InputHints hints, Profile profile, Notices notices) throws IOException {
        FileSearch search = new FileSearch(paths, hints.raw().isPresent());
        search.problems().forEach(notices::fail);
        Planner planner = new Planner(hints, false);
        boolean hex = Planner.areHexNames(search.recordings());
        AtomicInteger warnings = new AtomicInteger();
        List<RecordingFile> files = new ArrayList<>();
        for (Path path : search.recordings()) {
            try {
                RecordingFile file = planner.read(path, hex, warning -> {
                    if (warnings.incrementAndGet() <= MAX_WARNINGS) {
                        notices.warn(warning);
                    }
                });
                checkFormat(path, file.format(), profile);
                files.add(file);
            } catch (IOException e) {
                notices.fail(RecordingException.unreadable(path, e));
            }
        }
        if (warnings.get() > MAX_WARNINGS) {
            notices.warn(
                    "There are %s more warnings about names and metadata.".formatted(warnings.get() - MAX_WARNINGS));
        }
        Require.that(
                !search.recordings().isEmpty() || !search.problems().isEmpty(),
                "No recording is among the %s files there; name WAV or FLAC files, or a folder that holds some."
                        .formatted(search.skipped().size()));
        Planner.Plan plan = planner.plan(files)
                .orElseThrow(() -> new SettingException(
                        "start applies to one file, or to one recorder's files if they all have times; "
                                + "give these one at a time."));
        plan.recorders().forEach(recorder -> checkName(recorder.name()));
        plan.notes().sentences().forEach(notices::warn);
        return new Found(plan, search.skipped());
    }

    /** Returns once the stream's header has come. With {@code startsNow}, it follows the computer's clock. */
    public static Inputs ofStream(
            InputStream stream, InputHints hints, boolean startsNow, Profile profile, Notices notices)
            throws IOException {
        return ofStream(stream, hints, startsNow, profile, notices, PipeLog.Moment::now);
    }

    static Inputs ofStream(
            InputStream stream,
            InputHints hints,
            boolean startsNow,
            Profile profile,
            Notices notices,
            Supplier<PipeLog.Moment> clock)
            throws IOException {
        String name = hints.hydrophone().orElse("stdin");
        checkName(name);
        PipeLog log = new PipeLog(clock);
        if (!startsNow) {
            log.stop();
        }
        ReadAhead ahead = ReadAhead.of(stream, log, notices::warn);
        BufferedInputStream buffered = new BufferedInputStream(ahead);
        String id = streamId(buffered, hints.start());
        AudioReader reader = Recordings.open(buffered, STREAM_NAME, hints.raw(), notices::warn);
        checkFormat(STREAM_NAME, reader.format(), profile);
        List<FileMetadata> metadata = reader.metadata(notices::warn);
        Optional<StartTime> start = (startsNow ? log.firstBytesAt() : hints.start())
                .map(time -> new StartTime(time, TimeSource.GIVEN, true, Optional.empty()))
                .or(() -> StartTime.all(metadata, Optional.empty(), hints.zoneOrUtc()).stream()
                        .findFirst());
        notices.say("Time: "
                + (start.isEmpty()
                        ? "none is known, so packets have offsets only; for a live source give --start now."
                        : hints.describe(start)));
        List<FileMetadata.Piece> pieces = RecordingFile.piecesOf(metadata);
        RecordingFile file = new RecordingFile(
                Feed.STREAM, reader.format(), 0, false, Optional.empty(), List.of(), pieces, "", Optional.empty());
        PlacedFile placed = new PlacedFile(file, PlacedFile.Joint.FIRST, 0, start.map(StartTime::time), 1);
        Feed feed =
                new Feed(new Recorder(name, List.of(placed)), null, true, any -> new Feed.Opened(reader, id), notices);
        Inputs inputs = new Inputs(List.of(feed), 1, OptionalDouble.empty(), notices);
        if (startsNow && pieces.isEmpty() && reader.packing().isPresent()) {
            LiveBlocks live =
                    new LiveBlocks(log, reader.packing().get(), reader.format().sampleRateHz(), notices::warn);
            feed.dateBy(live);
            // A header that gives a length announces the end.
            inputs.expectNoEndIf(() -> live.isLive() && reader.frames().isEmpty());
        } else if (startsNow) {
            log.stop();
            notices.say("This input's times are counted from its first bytes. Only plain WAV or raw samples follow "
                    + "the computer's clock.");
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> inputs.finishAfterSignal(ahead), "otolith-shutdown"));
        return inputs;
    }

    /**
     * Two streams may begin with the same bytes, so each gets a new id unless a start time is given. A stream that is
     * sent twice then gives its packets twice. That is better than losing the packets of another stream.
     */
    private static String streamId(BufferedInputStream stream, Optional<Instant> givenStart) throws IOException {
        MessageDigest digest = BlockBuilder.digest(givenStart.or(() -> Optional.of(Instant.now())));
        if (givenStart.isPresent()) {
            stream.mark(ID_PREFIX_BYTES);
            digest.update(stream.readNBytes(ID_PREFIX_BYTES));
            stream.reset();
        }
        return BlockBuilder.id(digest);
    }

    /** Refuses a recording that the receiver could not use. */
    static void checkFormat(Object source, AudioFormat format, Profile profile) throws RecordingException {
        int rateHz = format.sampleRateHz();
        if (rateHz < profile.minSampleRateHz()) {
            throw new RecordingException(
                    source,
                    ("has a sample rate of %s Hz, which does not hold the band; record at %s Hz or more, or give the "
                                    + "sender's --profile if it uses a lower band.")
                            .formatted(rateHz, profile.minSampleRateHz()));
        }
        if (rateHz > Profile.MAX_SAMPLE_RATE_HZ) {
            throw new RecordingException(
                    source,
                    "has a sample rate of %s Hz; resample it to %s Hz or less."
                            .formatted(rateHz, Profile.MAX_SAMPLE_RATE_HZ));
        }
    }

    static void checkName(String name) {
        Require.that(
                !name.isEmpty() && name.length() <= MAX_NAME_LENGTH,
                "A hydrophone's name has 1 to " + MAX_NAME_LENGTH + " characters; give one with --hydrophone.");
    }
}
