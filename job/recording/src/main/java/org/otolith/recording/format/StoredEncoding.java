package org.otolith.recording.format;

import org.otolith.recording.SampleEncoding;

/** How a file or a stream stores one sample. */
public enum StoredEncoding {
    UINT8(1, SampleEncoding.INT16),
    MU_LAW(1, SampleEncoding.INT16),
    A_LAW(1, SampleEncoding.INT16),
    INT16(2, SampleEncoding.INT16),
    INT24(3, SampleEncoding.INT24),
    INT32(4, SampleEncoding.INT32),
    FLOAT32(4, SampleEncoding.FLOAT32),
    FLOAT64(8, SampleEncoding.FLOAT64);

    final int bytes;

    /** What holds it without loss. */
    final SampleEncoding widened;

    StoredEncoding(int bytes, SampleEncoding widened) {
        this.bytes = bytes;
        this.widened = widened;
    }

    /** A one-byte sample in 16 bits. The two laws are those of ITU-T G.711. */
    int widen(int code) {
        if (this == UINT8) {
            return (code - 128) << 8;
        }
        int bits = code ^ (this == MU_LAW ? 0xFF : 0x55);
        int segment = bits >> 4 & 7;
        int step = bits & 15;
        if (this == MU_LAW) {
            int magnitude = ((2 * step + 33) << (segment + 2)) - 132;
            return bits < 128 ? magnitude : -magnitude;
        }
        int magnitude = segment == 0 ? (2 * step + 1) << 3 : (2 * step + 33) << (segment + 2);
        return bits < 128 ? -magnitude : magnitude;
    }
}
