package org.otolith.engine.feed;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.otolith.engine.record.Block;

/** One instrument's samples as blocks. Each of its runs ends with a block that is flagged as the last. */
public interface Feed extends Closeable {
    /** Is told of each file as its turn comes. */
    interface Listener {
        /** {@code startS} is the length of the instrument's files before this one. */
        void begin(String instrument, String file, double startS) throws IOException;
    }

    /** The next block of each channel, of at most the given length; none at the end. */
    List<Block> read(Duration length, Listener listener) throws IOException;

    /** The hydrophones that its blocks will name. */
    List<String> hydrophones();

    /** Whether all its samples will have a time. */
    boolean isTimed();

    /** How much has been read, without the pauses between files. */
    double seconds();
}
