package org.otolith.cli.feed;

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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.CliException;
import org.otolith.engine.time.Micros;
import org.otolith.modem.check.Require;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.folder.Placed;
import org.otolith.recording.folder.Take;

/**
 * What {@code publish --follow} has sent of a folder, a line of JSON for each step. A file is noted before it is sent,
 * with its place, so that after a crash it goes again to the same indices, which the job uses once.
 */
final class Journal implements Closeable {
    private static final JsonMapper JSON = new JsonMapper();
    private static final int VERSION = 2;

    private final FileChannel file;
    private final Map<String, Line> byPath = new HashMap<>();
    private final Map<List<String>, Line> bySound = new HashMap<>();
    private final Map<String, RunEnd> runs = new HashMap<>();

    /**
     * A file, as it is about to be sent or has been.
     *
     * @param path where it was
     * @param sound names its samples, which a conversion or a move leaves alone
     * @param recorder its name in the blocks
     * @param place where it goes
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

    /** A {@link Placed} without its file. */
    record Place(
            Placed.Joint joint, long fromFrame, @Nullable Long startMicros, double pace) {
        static Place of(Placed file) {
            return new Place(
                    file.joint(), file.fromFrame(), file.start().map(Micros::of).orElse(null), file.pace());
        }

        Placed with(Take take) {
            return new Placed(
                    take, joint, fromFrame, Optional.ofNullable(startMicros).map(Micros::toInstant), pace);
        }
    }

    /** A {@link RunEnd} in plain values. */
    record Run(String name, @Nullable Long startMicros, long sample, AudioFormat format) {
        static Run of(RunEnd end) {
            return new Run(end.name(), end.start() == null ? null : Micros.of(end.start()), end.sample(), end.format());
        }

        RunEnd end() {
            return new RunEnd(name, startMicros == null ? null : Micros.toInstant(startMicros), sample, format);
        }
    }

    /** Holds the file's lock until it is closed. */
    Journal(Path path) throws IOException {
        Files.createDirectories(Objects.requireNonNull(path.toAbsolutePath().getParent()));
        file = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        try {
            if (file.tryLock() == null) {
                throw CliException.failed("Another otolith follows this folder already; stop it first.", null);
            }
            readAll(path);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private void readAll(Path path) throws IOException {
        String text = new String(Channels.newInputStream(file).readAllBytes(), StandardCharsets.ISO_8859_1);
        // A crash may have cut the last line short.
        int whole = text.lastIndexOf('\n') + 1;
        for (String json : text.substring(0, whole).lines().toList()) {
            try {
                Line line = JSON.readValue(json.getBytes(StandardCharsets.ISO_8859_1), Line.class);
                Require.that(line.version() <= VERSION, path + " was written by a newer Otolith; go on with that.");
                remember(line);
            } catch (JacksonException e) {
                throw CliException.failed(path + " is damaged; delete it, and the folder is sent again.", e);
            }
        }
        file.truncate(whole).position(whole);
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

    Line begin(String path, String sound, String recorder, Placed placed) throws IOException {
        return write(new Line(VERSION, path, sound, recorder, Place.of(placed), null, null));
    }

    /** Call it once the broker has the samples. */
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
            file.write(bytes);
        }
        file.force(false);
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
        file.close();
    }
}
