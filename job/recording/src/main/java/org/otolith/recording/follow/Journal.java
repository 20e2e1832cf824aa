package org.otolith.recording.follow;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.RecordingException;
import org.otolith.recording.folder.PlacedFile;
import org.otolith.recording.folder.RecordingFile;

/**
 * Records which files {@code publish --follow} has sent, as lines of JSON. A file's position in its run is written
 * before the file is sent. After a crash the file is sent again with the same sample indices, and the job ignores the
 * samples that it already has.
 */
final class Journal implements Closeable {
    private static final JsonMapper JSON = new JsonMapper();
    private static final int VERSION = 2;

    private final FileChannel channel;
    private final Map<String, Line> byPath = new HashMap<>();
    private final Map<List<String>, Line> bySound = new HashMap<>();
    private final Map<String, RunEnd> runs = new HashMap<>();

    /**
     * A file, as it is about to be sent or has been.
     *
     * @param sound a key for its samples, which a conversion or a move does not change
     * @param sentFrames how many the broker has, or null before it is sent
     * @param run where its run then stood, if one is open
     */
    record Line(
            int version,
            String path,
            String sound,
            String recorder,
            Place place,
            @Nullable Long sentFrames,
            @Nullable Run run) {}

    /** A {@link PlacedFile} without its file. */
    record Place(
            PlacedFile.Joint joint,
            long fromFrame,
            @Nullable Long startMicros,
            double pace) {
        static Place of(PlacedFile placed) {
            return new Place(
                    placed.joint(), placed.fromFrame(), toMicros(placed.start().orElse(null)), placed.pace());
        }

        PlacedFile with(RecordingFile file) {
            return new PlacedFile(file, joint, fromFrame, Optional.ofNullable(toInstant(startMicros)), pace);
        }
    }

    /** A {@link RunEnd} in plain values. */
    record Run(String name, @Nullable Long startMicros, long sample, AudioFormat format) {
        static Run of(RunEnd end) {
            return new Run(end.name(), toMicros(end.start()), end.sample(), end.format());
        }

        RunEnd end() {
            return new RunEnd(name, toInstant(startMicros), sample, format);
        }
    }

    private static @Nullable Long toMicros(@Nullable Instant time) {
        return time == null ? null : time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    }

    private static @Nullable Instant toInstant(@Nullable Long micros) {
        return micros == null ? null : Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
    }

    /** Holds the file's lock until it is closed. */
    Journal(Path path) throws IOException {
        Files.createDirectories(Objects.requireNonNull(path.toAbsolutePath().getParent()));
        channel = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw new FollowException("Another otolith follows this folder already; stop it first.");
            }
            readAll(path);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    private void readAll(Path path) throws IOException {
        String text = new String(Channels.newInputStream(channel).readAllBytes(), StandardCharsets.ISO_8859_1);
        // A crash may have truncated the last line.
        int whole = text.lastIndexOf('\n') + 1;
        for (String json : text.substring(0, whole).lines().toList()) {
            try {
                Line line = JSON.readValue(json.getBytes(StandardCharsets.ISO_8859_1), Line.class);
                if (line.version() > VERSION) {
                    throw new RecordingException(path, "was written by a newer Otolith; use that version.");
                }
                remember(line);
            } catch (JacksonException e) {
                throw new FollowException(path + " is damaged; delete it, and the folder is sent again.");
            }
        }
        channel.truncate(whole).position(whole);
    }

    /** The latest about a file, or about its sound under another name. */
    Optional<Line> about(String path, String recorder, String sound) {
        return Optional.ofNullable(bySound.get(List.of(recorder, sound)))
                .or(() -> at(path).filter(line -> line.sound().equals(sound)));
    }

    Optional<Line> at(String path) {
        return Optional.ofNullable(byPath.get(path));
    }

    @Nullable
    RunEnd runOf(String recorder) {
        return runs.get(recorder);
    }

    Line begin(String path, String sound, String recorder, PlacedFile placed) throws IOException {
        return write(new Line(VERSION, path, sound, recorder, Place.of(placed), null, null));
    }

    /** Records that the broker has the samples of a file that {@link #begin} announced. */
    void end(Line begun, long frames, @Nullable RunEnd run) throws IOException {
        write(new Line(
                VERSION,
                begun.path(),
                begun.sound(),
                begun.recorder(),
                begun.place(),
                frames,
                run == null ? null : Run.of(run)));
    }

    private Line write(Line line) throws IOException {
        ByteBuffer bytes = StandardCharsets.UTF_8.encode(JSON.writeValueAsString(line) + "\n");
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
        channel.force(false);
        remember(line);
        return line;
    }

    private void remember(Line line) {
        byPath.put(line.path(), line);
        bySound.put(List.of(line.recorder(), line.sound()), line);
        if (line.sentFrames() != null) {
            runs.compute(
                    line.recorder(),
                    (name, old) -> line.run() == null ? null : line.run().end());
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
