package org.otolith.recording;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.OptionalInt;

/** How one little-endian sample is stored. */
public enum SampleEncoding {
    INT16(2),
    INT24(3),
    INT32(4),
    FLOAT32(4),
    FLOAT64(8);

    /** Floats may exceed full scale, as some recorders' do, but past this their powers would overflow. */
    static final float MAX_MAGNITUDE = 1e10f;

    private static final int PIECE_SAMPLES = 1024;

    /** Java 17 converts shorts to floats one at a time, and a table is faster than that. */
    private static final float[] INT16_VALUES = new float[1 << Short.SIZE];

    static {
        for (int bits = 0; bits < INT16_VALUES.length; bits++) {
            INT16_VALUES[bits] = (short) bits * 0x1p-15f;
        }
    }

    private final int bytes;

    SampleEncoding(int bytes) {
        this.bytes = bytes;
    }

    public int bytes() {
        return bytes;
    }

    /** The samples with full scale at 1. */
    public float[] decode(ByteBuffer data) {
        float[] samples = new float[data.remaining() / bytes];
        decode(data, samples);
        return samples;
    }

    /** The same, as many as fill an array. */
    public void decode(ByteBuffer data, float[] samples) {
        ByteBuffer in = data.slice().order(ByteOrder.LITTLE_ENDIAN);
        switch (this) {
            case INT16 -> {
                ShortBuffer shorts = in.asShortBuffer();
                short[] piece = new short[PIECE_SAMPLES];
                for (int at = 0; at < samples.length; at += piece.length) {
                    int count = Math.min(piece.length, samples.length - at);
                    shorts.get(piece, 0, count);
                    for (int i = 0; i < count; i++) {
                        samples[at + i] = INT16_VALUES[piece[i] & 0xFFFF];
                    }
                }
            }
            case INT24 -> {
                for (int i = 0; i < samples.length; i++) {
                    samples[i] = ((in.getShort(3 * i + 1) << 8) | (in.get(3 * i) & 0xFF)) * 0x1p-23f;
                }
            }
            case INT32 -> {
                for (int i = 0; i < samples.length; i++) {
                    samples[i] = in.getInt(4 * i) * 0x1p-31f;
                }
            }
            case FLOAT32 -> in.asFloatBuffer().get(samples);
            case FLOAT64 -> {
                for (int i = 0; i < samples.length; i++) {
                    samples[i] = (float) in.getDouble(8 * i);
                }
            }
        }
    }

    /** The index of the first sample that is NaN, infinite or, once scaled, beyond {@link #MAX_MAGNITUDE}. */
    public OptionalInt firstUnusable(ByteBuffer data, float scale) {
        if (this != FLOAT32 && this != FLOAT64) {
            return OptionalInt.empty();
        }
        float[] samples = decode(data);
        for (int i = 0; i < samples.length; i++) {
            if (!isUsable(scale * samples[i])) {
                return OptionalInt.of(i);
            }
        }
        return OptionalInt.empty();
    }

    public static boolean isUsable(float sample) {
        return Math.abs(sample) <= MAX_MAGNITUDE;
    }

    /** Rounds samples to {@link #INT16}, and clips them as a converter would. */
    public static ByteBuffer toInt16(float[] samples) {
        ByteBuffer out = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < samples.length; i++) {
            int value = Math.round(samples[i] * 0x1p15f);
            out.putShort(2 * i, (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, value)));
        }
        return out;
    }
}
