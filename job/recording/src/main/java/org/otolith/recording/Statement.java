package org.otolith.recording;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;

/**
 * What a recorder says of one of its files, in the file or beside it.
 *
 * @param source where it says so
 * @param start the time of offset 0, if it gives one
 * @param pieces in the order of their frames; empty if the whole file is one piece that begins at the start
 * @param device the recorder's name for itself, or nothing
 */
public record Statement(Source source, Optional<Moment> start, List<Piece> pieces, String device) {
    /** The best comes first. */
    public enum Source {
        HARP,
        SOUNDTRAP_LOG,
        AUDIOMOTH,
        GUANO,
        BROADCAST_WAV
    }

    /**
     * A time as it was written.
     *
     * @param local on the recorder's clock
     * @param offset of that clock from UTC, if it is known
     * @param exact whether it is known to a fraction of a second
     */
    public record Moment(LocalDateTime local, Optional<ZoneOffset> offset, boolean exact) {}

    /**
     * Frames that were recorded without a break. Frames that lie in no piece are not sound.
     *
     * @param fromFrame the first, counted in the file
     * @param toFrame one past the last; {@link Long#MAX_VALUE} for the file's end
     * @param offsetS when the first was recorded, after the start
     */
    public record Piece(long fromFrame, long toFrame, double offsetS) {}
}
