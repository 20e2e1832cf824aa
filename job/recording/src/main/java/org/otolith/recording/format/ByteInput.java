package org.otolith.recording.format;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.otolith.recording.RecordingException;

/** Reads the bytes of a file or a stream, and can look ahead. For a stream, the bytes looked at stay in memory. */
final class ByteInput implements Closeable {
    private final String name;
    private final @Nullable Path path;
    private final InputStream stream;
    private final @Nullable FileChannel file;
    private final Consumer<String> warnings;

    /** The file's size when it was opened. */
    private final long size;

    private long position;

    private ByteInput(
            String name, @Nullable Path path, InputStream stream, @Nullable FileChannel file, Consumer<String> warnings)
            throws IOException {
        this.name = name;
        this.path = path;
        this.stream = stream;
        this.file = file;
        this.warnings = warnings;
        size = file == null ? 0 : file.size();
    }

    static ByteInput of(Path path, Consumer<String> warnings) throws IOException {
        FileChannel file = FileChannel.open(path);
        return new ByteInput(path.toString(), path, Channels.newInputStream(file), file, warnings);
    }

    static ByteInput of(InputStream stream, String name, Consumer<String> warnings) throws IOException {
        return new ByteInput(name, null, new BufferedInputStream(stream), null, warnings);
    }

    /** Empty for a stream. */
    Optional<Path> path() {
        return Optional.ofNullable(path);
    }

    long position() {
        return position;
    }

    /** Moves to any place in a file. */
    void seek(long to) throws IOException {
        position = Math.min(size, to);
        Objects.requireNonNull(file).position(position);
    }

    /** How many bytes a file has left. */
    OptionalLong remaining() {
        return file == null ? OptionalLong.empty() : OptionalLong.of(Math.max(0, size - position));
    }

    /** Up to {@code count} bytes that lie {@code ahead} of the position; fewer at the end. */
    ByteBuffer peek(long ahead, int count) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN);
        if (file == null) {
            stream.mark(Math.toIntExact(ahead + count));
            int skipped = stream.readNBytes((int) ahead).length;
            bytes.put(stream.readNBytes(skipped == ahead ? count : 0));
            stream.reset();
        } else {
            for (int read = 0; read >= 0 && bytes.hasRemaining(); ) {
                read = file.read(bytes, position + ahead + bytes.position());
            }
        }
        return bytes.flip();
    }

    String peekText(long ahead, int count) throws IOException {
        return StandardCharsets.ISO_8859_1.decode(peek(ahead, count)).toString();
    }

    /** Fills a range, and returns how much of it there was. */
    int read(byte[] into, int from, int count) throws IOException {
        int read = stream.readNBytes(into, from, count);
        position += read;
        return read;
    }

    /** Stops at the end. */
    void skip(long count) throws IOException {
        if (file != null) {
            seek(position + count);
            return;
        }
        byte[] scratch = new byte[8192];
        for (long left = count, read = 1; left > 0 && read > 0; left -= read) {
            read = read(scratch, 0, (int) Math.min(left, scratch.length));
        }
    }

    RecordingException error(String problem) {
        return new RecordingException(name, problem);
    }

    void warn(String problem) {
        warnings.accept(name + " " + problem);
    }

    @Override
    public String toString() {
        return name;
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }
}
