package org.otolith.recording.folder;

import java.time.Instant;
import java.util.Optional;

/**
 * A file's place among its recorder's.
 *
 * @param file the file
 * @param joint how it follows the one before
 * @param fromFrame the frames before this are in that one too
 * @param start the time of its frame 0, which near a joint is known better than the file says
 * @param pace how many seconds a second of its samples lasts
 */
public record PlacedFile(RecordingFile file, Joint joint, long fromFrame, Optional<Instant> start, double pace) {
    /** How a file follows the one before. */
    public enum Joint {
        /** Nothing comes before it, or it has no time. */
        FIRST,
        /** The samples go on in it. */
        JOINED,
        /** They do, unless its time, which is a second or more late, shows a pause. */
        DOUBTFUL,
        /** After a pause, or in another format. */
        APART;

        public boolean joins() {
            return this == JOINED || this == DOUBTFUL;
        }
    }
}
