package org.otolith.recording.format;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.otolith.recording.AudioFormat;
import org.otolith.recording.SampleEncoding;

/**
 * A FLAC stream's STREAMINFO (RFC 9639, section 8.2).
 *
 * @param minBlockFrames the shortest frame but for the last
 * @param maxBlockFrames the longest frame, in samples of each channel
 * @param frames the length, or 0 if the encoder did not know it
 * @param md5 of the samples in hex; zeros if the encoder made none
 */
record FlacInfo(
        int minBlockFrames, int maxBlockFrames, int sampleRateHz, int channels, int bits, long frames, String md5) {
    private static final int BYTES = 34;

    /** Takes an input at the start of the stream, and leaves it there. */
    static FlacInfo read(ByteInput input) throws IOException {
        ByteBuffer head = input.peek(4, 4 + BYTES).order(ByteOrder.BIG_ENDIAN);
        if (head.limit() < 4 + BYTES || (head.getInt(0) & 0x7FFF_FFFF) != BYTES) {
            throw input.error("does not begin with FLAC's stream information; check that it was copied whole.");
        }
        long packed = head.getLong(14);
        FlacInfo info = new FlacInfo(
                Short.toUnsignedInt(head.getShort(4)),
                Short.toUnsignedInt(head.getShort(6)),
                (int) (packed >>> 44),
                (int) (packed >> 41 & 7) + 1,
                (int) (packed >> 36 & 31) + 1,
                packed & 0xF_FFFF_FFFFL,
                "%016x%016x".formatted(head.getLong(22), head.getLong(30)));
        AudioFormat.check(input, info.sampleRateHz, info.channels);
        if (info.maxBlockFrames == 0 || info.bits < 4) {
            throw input.error("has damaged stream information; copy it again.");
        }
        return info;
    }

    SampleEncoding encoding() {
        if (bits <= 16) {
            return SampleEncoding.INT16;
        }
        return bits <= 24 ? SampleEncoding.INT24 : SampleEncoding.INT32;
    }

    /** Twice what a frame takes with no compression, to which an encoder falls back. */
    int maxFrameBytes() {
        return 1024 + maxBlockFrames * channels * (bits + 1) / 4;
    }
}
