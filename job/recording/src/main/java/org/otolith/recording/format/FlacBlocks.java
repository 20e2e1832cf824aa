package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.otolith.recording.metadata.MetadataChunks;

/**
 * The contents of a FLAC stream's metadata blocks, other than the stream information (RFC 9639, section 8).
 *
 * @param chunks its comments, and the WAV chunks that {@code flac --keep-foreign-metadata} kept
 * @param seeksFromZero whether a seek table has sample 0 in the first frame
 * @param byFfmpeg whether FFmpeg wrote it, which copies a whole stream's length and MD5 into each part that it writes
 */
record FlacBlocks(MetadataChunks chunks, boolean seeksFromZero, boolean byFfmpeg) {
    private static final int MAX_BLOCKS = 1000;
    private static final int MAX_COMMENT_BYTES = 1 << 16;
    private static final int APPLICATION = 2;
    private static final int SEEK_TABLE = 3;
    private static final int COMMENTS = 4;

    /** Takes an input at the start of the stream, and leaves it at the first frame. */
    static FlacBlocks read(ByteInput input) throws IOException {
        MetadataChunks chunks = new MetadataChunks();
        boolean seeksFromZero = false;
        String vendor = "";
        long wavBytes = 0;
        input.skip(4);
        for (int count = 0; count < MAX_BLOCKS; count++) {
            ByteBuffer header = input.peek(0, 4).order(ByteOrder.BIG_ENDIAN);
            if (header.limit() < 4) {
                break;
            }
            int type = header.get(0) & 0x7F;
            int size = header.getInt(0) & 0xFF_FFFF;
            input.skip(4);
            if (type == APPLICATION
                    && size >= 4 + Chunk.HEADER_BYTES
                    && input.peekText(0, 4).equals("riff")) {
                wavBytes += size - 4;
                keep(input, size - 4, wavBytes, chunks);
            } else if (type == SEEK_TABLE && size >= 16) {
                seeksFromZero = input.peek(0, 16).equals(ByteBuffer.allocate(16));
            } else if (type == COMMENTS) {
                vendor = comments(input.peek(0, Math.min(size, MAX_COMMENT_BYTES)), chunks);
            }
            input.skip(size);
            if (header.get(0) < 0) {
                return new FlacBlocks(chunks, seeksFromZero, vendor.startsWith("Lavf") || vendor.equals("ffmpeg"));
            }
        }
        throw input.error("has metadata that does not end; check that it was copied whole.");
    }

    /** Each block holds a chunk with its header; of the samples' chunk, only the header. */
    private static void keep(ByteInput input, int bytes, long endInWav, MetadataChunks chunks) throws IOException {
        Chunk chunk = Chunk.at(input, 4, ByteOrder.LITTLE_ENDIAN).orElse(null);
        if (chunk != null && chunk.id().equals("data")) {
            chunks.samplesBeginAt(endInWav);
        } else if (chunk != null) {
            Chunk within = new Chunk(chunk.id(), Math.min(chunk.size(), bytes - Chunk.HEADER_BYTES));
            within.addTo(chunks, input, 4, ByteOrder.LITTLE_ENDIAN);
        }
    }

    /** Keeps those in which converters put a WAV's comment and artist, and returns the writer's name. */
    private static String comments(ByteBuffer block, MetadataChunks chunks) {
        String vendor = next(block);
        block.position(Math.min(block.limit(), block.position() + 4));
        while (block.hasRemaining()) {
            String[] field = next(block).split("=", 2);
            switch (field.length == 2 ? field[0].toUpperCase(Locale.ROOT) : "") {
                case "COMMENT", "DESCRIPTION" -> chunks.add(MetadataChunks.Text.COMMENT, field[1]);
                case "ARTIST" -> chunks.add(MetadataChunks.Text.ARTIST, field[1]);
                default -> {}
            }
        }
        return vendor;
    }

    private static String next(ByteBuffer block) {
        long stated = block.remaining() < 4 ? block.remaining() : Integer.toUnsignedLong(block.getInt());
        int size = (int) Math.min(stated, block.remaining());
        String text = MetadataChunks.text(block, block.position(), size);
        block.position(block.position() + size);
        return text;
    }
}
