package org.otolith.recording.metadata;

import static org.otolith.recording.metadata.DamagedMetadataException.require;

import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.otolith.recording.FileMetadata;
import org.otolith.recording.TimeSource;

/**
 * The {@code harp} chunk of an XWAV file, as Triton reads it: a head, and an entry for each piece with its time in UTC,
 * its place in the file, its length and its rate. Version 2 adds four bytes a channel to the head and to each entry.
 *
 * @param metadata a piece for each entry
 * @param sampleRateHz the table's, since the header's may be one that is meant for playing it
 */
record Harp(FileMetadata metadata, int sampleRateHz) {
    private static final String NAME = "a HARP table";
    private static final int HEAD_BYTES = 56;
    private static final int ENTRY_BYTES = 32;

    /** Times have milliseconds, and a sample clock drifts by a few more over a piece. */
    private static final double OVERLAP_S = 0.05;

    private record Entry(LocalDateTime time, long fromByte, long toByte, int rateHz) {}

    static Optional<Harp> read(MetadataChunks chunks, AudioSource source) {
        Optional<MetadataChunks.Body> body = chunks.chunk("harp");
        if (body.isEmpty()) {
            return Optional.empty();
        }
        try {
            ByteBuffer chunk = body.get().whole();
            List<Entry> entries = entries(chunk, source.format().channels());
            long origin = origin(entries, chunks.firstSampleByte().orElse(entries.get(0).fromByte), source);
            int rateHz = rateHz(entries, origin, source);
            FileMetadata.Moment start = new FileMetadata.Moment(entries.get(0).time, Optional.of(ZoneOffset.UTC), true);
            return Optional.of(new Harp(
                    new FileMetadata(
                            TimeSource.HARP,
                            Optional.of(start),
                            pieces(entries, origin, rateHz, source),
                            MetadataChunks.text(chunk, 11, 4)),
                    rateHz));
        } catch (DamagedMetadataException e) {
            source.ignore(NAME, e);
            return Optional.empty();
        }
    }

    private static List<Entry> entries(ByteBuffer chunk, int channels) throws DamagedMetadataException {
        require(chunk.limit() >= HEAD_BYTES, "is truncated");
        int count = Short.toUnsignedInt(chunk.getShort(36));
        // Triton keeps the version's number when it writes a file anew in the first layout, so the size must agree.
        boolean wide =
                chunk.get(0) == 2 && chunk.limit() >= HEAD_BYTES + 4 * channels + count * (ENTRY_BYTES + 4 * channels);
        int extra = wide ? 4 * channels : 0;
        require(chunk.limit() >= HEAD_BYTES + count * ENTRY_BYTES, "has fewer entries than it states");
        List<Entry> entries = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int at = HEAD_BYTES + extra + i * (ENTRY_BYTES + extra);
            long from = Integer.toUnsignedLong(chunk.getInt(at + 8));
            long bytes = Integer.toUnsignedLong(chunk.getInt(at + 12));
            if (bytes > 0) {
                entries.add(new Entry(time(chunk, at), from, from + bytes, chunk.getInt(at + 20)));
            }
        }
        require(!entries.isEmpty(), "is empty");
        for (int i = 1; i < entries.size(); i++) {
            require(entries.get(i).fromByte >= entries.get(i - 1).toByte, "has entries that overlap");
            require(entries.get(i).time.isAfter(entries.get(i - 1).time), "goes back in time");
        }
        return entries;
    }

    private static LocalDateTime time(ByteBuffer chunk, int at) throws DamagedMetadataException {
        int year = Byte.toUnsignedInt(chunk.get(at));
        int millis = Short.toUnsignedInt(chunk.getShort(at + 6));
        String fault = "holds a time that does not exist";
        require(year < 100 && millis <= 1000, fault);
        try {
            return LocalDateTime.of(
                            2000 + year,
                            chunk.get(at + 1),
                            chunk.get(at + 2),
                            chunk.get(at + 3),
                            chunk.get(at + 4),
                            chunk.get(at + 5))
                    .plus(millis, ChronoUnit.MILLIS);
        } catch (DateTimeException e) {
            throw new DamagedMetadataException(fault);
        }
    }

    /** The first sample's place as the table counts. An editor that adds a chunk moves the samples, not the table. */
    private static long origin(List<Entry> entries, long firstSampleByte, AudioSource source)
            throws DamagedMetadataException {
        long first = entries.get(0).fromByte;
        long last = entries.get(entries.size() - 1).toByte;
        long bytes = entries.stream()
                .mapToLong(entry -> entry.toByte - entry.fromByte)
                .sum();
        boolean unbroken = bytes == last - first;
        if (unbroken && (first == firstSampleByte || endsWithTheFile(bytes, source))) {
            return first;
        }
        long tableFrames = (last - firstSampleByte) / source.frameBytes();
        require(
                first >= firstSampleByte
                        && source.framesWithin(tableFrames) == tableFrames
                        && entries.stream()
                                .allMatch(entry -> (entry.fromByte - firstSampleByte) % source.frameBytes() == 0),
                "does not fit its samples");
        source.warn("has " + NAME + " that leaves out samples between its pieces; those are not read.");
        return firstSampleByte;
    }

    private static boolean endsWithTheFile(long bytes, AudioSource source) {
        return source.frames().stream().allMatch(frames -> frames == bytes / source.frameBytes());
    }

    private static int rateHz(List<Entry> entries, long origin, AudioSource source) {
        int headerHz = source.format().sampleRateHz();
        if (entries.stream().allMatch(entry -> entry.rateHz == headerHz || entry.rateHz == 0)) {
            return headerHz;
        }
        int tableHz = entries.get(0).rateHz;
        // A file that was resampled has a new rate in its header, and a length that the table does not know.
        boolean believed = tableHz > 0
                && tableHz <= AudioSource.MAX_RATE_HZ
                && entries.stream().allMatch(entry -> entry.rateHz == tableHz)
                && endsWithTheFile(entries.get(entries.size() - 1).toByte - origin, source);
        int usedHz = believed ? tableHz : headerHz;
        source.warn(
                "has %s with another rate than its header's %s Hz; %s Hz is used.".formatted(NAME, headerHz, usedHz));
        return usedHz;
    }

    private static List<FileMetadata.Piece> pieces(List<Entry> entries, long origin, int rateHz, AudioSource source) {

        List<FileMetadata.Piece> pieces = new ArrayList<>();
        long tableFrames = 0;
        double endS = 0;
        boolean overlaps = false;
        for (Entry entry : entries) {
            long from = (entry.fromByte - origin) / source.frameBytes();
            double offsetS = Duration.between(entries.get(0).time, entry.time).toMillis() / 1e3;
            tableFrames = (entry.toByte - origin) / source.frameBytes();
            overlaps |= offsetS < endS - OVERLAP_S;
            endS = offsetS + (double) (tableFrames - from) / rateHz;
            if (from < source.framesWithin(tableFrames)) {
                pieces.add(new FileMetadata.Piece(from, source.framesWithin(tableFrames), offsetS));
            }
        }
        if (overlaps) {
            source.warn("has " + NAME + " in which a piece starts before the last has ended; check the file's times.");
        }
        long frames = source.frames().orElse(tableFrames);
        if (frames != tableFrames) {
            source.warn("has %s of %s frames, but holds %s; %s"
                    .formatted(
                            NAME,
                            tableFrames,
                            frames,
                            frames < tableFrames
                                    ? "the pieces that are there are read."
                                    : "the rest is taken to follow the last piece."));
        }
        if (frames > tableFrames && !pieces.isEmpty()) {
            FileMetadata.Piece last = pieces.remove(pieces.size() - 1);
            pieces.add(FileMetadata.Piece.toEndOfFile(last.fromFrame(), last.offsetS()));
        }
        return List.copyOf(pieces);
    }
}
