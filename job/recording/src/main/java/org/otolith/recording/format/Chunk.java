package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.otolith.recording.metadata.MetadataChunks;

/** The header of a WAV file's chunk: four characters, and the body's size without the byte that pads an odd one. */
record Chunk(String id, long size) {
    static final int HEADER_BYTES = MetadataChunks.HEADER_BYTES;

    /** Metadata that follows the samples is no larger than this. */
    static final long MAX_TRAILER_BYTES = 64 << 20;

    /** Empty at the end of the input. */
    static Optional<Chunk> at(ByteInput input, long ahead, ByteOrder order) throws IOException {
        ByteBuffer header = input.peek(ahead, HEADER_BYTES).order(order);
        return header.limit() < HEADER_BYTES
                ? Optional.empty()
                : Optional.of(new Chunk(
                        StandardCharsets.ISO_8859_1.decode(header.slice(0, 4)).toString(),
                        Integer.toUnsignedLong(header.getInt(4))));
    }

    /** Some writers forget the byte that pads an odd size; the next id's first letter then stands in its place. */
    static int padding(ByteInput input, long ahead, long size) throws IOException {
        return size % 2 == 1 && !input.peekText(ahead, 4).matches("[A-Za-z_]\\w[\\w ]{2}") ? 1 : 0;
    }

    /** Adds this chunk, whose header lies {@code ahead} of the input's position, if it is of use. */
    void addTo(MetadataChunks chunks, ByteInput input, long ahead, ByteOrder order) throws IOException {
        Optional<Integer> needed = chunks.bytesNeededOf(id);
        if (needed.isPresent()) {
            int count = (int) Math.min(size, needed.get());
            chunks.add(id, input.peek(ahead + HEADER_BYTES, count).order(order), size);
        }
    }

    /** As behind the first of two files that were joined. */
    boolean startsSamples() {
        return id.matches("RIFF|RIFX|RF64|data");
    }

    /** Even full-scale noise passes this test only about once in 20,000 times. */
    boolean looksLikeMetadata() {
        return id.matches("[A-Za-z_]\\w[\\w ]{2}") && size <= MAX_TRAILER_BYTES && !startsSamples();
    }
}
