package org.otolith.recording;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** Reads a recording block by block. It warns whenever it leaves out or replaces damaged samples. */
public interface AudioReader extends Closeable {
    AudioFormat format();

    /** The length, where the file tells it beforehand. A damaged file may give fewer frames. */
    OptionalLong frames();

    /** The recording's metadata, the most trusted first. This may read log files and search the samples. */
    List<FileMetadata> metadata(Consumer<String> warnings) throws IOException;

    /** Whether its header states the length that it has, as it does once a recorder has closed it. */
    boolean isWhole();

    /** Where the frames lie among the bytes, if all have one size. Ask before the first frame is read. */
    default Optional<Packing> packing() {
        return Optional.empty();
    }

    /** Frame {@code n} begins at byte {@code firstByte + n * frameBytes}. */
    record Packing(long firstByte, int frameBytes) {}

    /** Lets the reader pass over what lies before a frame. The next block begins at that frame or earlier. */
    void skipTo(long frame) throws IOException;

    /** The next block, of 1 to {@code maxFrames} frames; empty at the end. */
    Optional<AudioBlock> read(int maxFrames) throws IOException;
}
