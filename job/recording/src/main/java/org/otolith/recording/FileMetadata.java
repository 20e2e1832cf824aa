package org.otolith.recording;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What one kind of metadata, inside a file or beside it, says about that file.
 *
 * @param start the time of offset 0, if it gives one
 * @param pieces in the order of their frames; empty if the whole file is one piece that begins at the start
 * @param device the name that the recorder gives itself; may be empty
 */
public record FileMetadata(TimeSource source, Optional<Moment> start, List<Piece> pieces, String device) {

    /** A time on the recorder's clock, its offset from UTC if known, and whether it has a fraction of a second. */
    public record Moment(LocalDateTime local, Optional<ZoneOffset> offset, boolean exact) {}

    /**
     * Frames that were recorded without a break. Frames outside all pieces hold no audio.
     *
     * @param toFrame one past the last; empty if the piece lasts to the end of the file
     * @param offsetS when its first frame was recorded, after the file's start
     */
    public record Piece(long fromFrame, OptionalLong toFrame, double offsetS) {
        /** A piece's time may be rounded to the millisecond, so a shorter break means nothing. */
        public static final double MIN_BREAK_S = 0.002;

        public Piece(long fromFrame, long toFrame, double offsetS) {
            this(fromFrame, OptionalLong.of(toFrame), offsetS);
        }

        public static Piece toEndOfFile(long fromFrame, double offsetS) {
            return new Piece(fromFrame, OptionalLong.empty(), offsetS);
        }

        /** Where the piece ends within the first {@code frames} frames of its file. */
        public long endWithin(long frames) {
            return Math.min(frames, toFrame.orElse(frames));
        }
    }
}
