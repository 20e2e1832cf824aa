package org.otolith.recording.folder;

import java.time.Instant;
import java.util.Optional;

/**
 * A file with its position in its recorder's sequence of files.
 *
 * @param fromFrame the frames before this one are also in the file before
 * @param start the time of its frame 0, which the neighbouring files may have corrected
 * @param pace how many true seconds a second of its samples lasts
 */
public record PlacedFile(RecordingFile file, Joint joint, long fromFrame, Optional<Instant> start, double pace) {
    /** How a file follows the one before. */
    public enum Joint {
        /** Nothing comes before it, or it has no time. */
        FIRST,
        /** It continues the samples of the file before. */
        JOINED,
        /** It is joined, but its time is a second or more late, so the recorder may have paused. */
        DOUBTFUL,
        /** After a pause, or in another format. */
        APART;

        public boolean joins() {
            return this == JOINED || this == DOUBTFUL;
        }
    }
}
