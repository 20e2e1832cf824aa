package org.otolith.recording;

import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;

/** A recording, block by block. It gives the true samples, or says what it does in their place. */
public interface AudioReader extends Closeable {
    AudioFormat format();

    /** The length, where the file tells it beforehand. A damaged file may give fewer frames. */
    OptionalLong frames();

    /** What Broadcast WAV metadata says of the recording. */
    default Optional<Broadcast> broadcast() {
        return Optional.empty();
    }

    /** The next block, of 1 to {@code maxFrames} frames; empty at the end. */
    Optional<AudioBlock> read(int maxFrames) throws IOException;
}
