package org.otolith.engine.record;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.Objects;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.recording.SampleEncoding;

/** Turns blocks' stored samples into floats, with full scale at 1. Not thread-safe. */
public final class BlockDecoder {
    /** Few enough to stay in the first-level cache. */
    private static final int PIECE_SAMPLES = 2048;

    private final Algebra algebra = Kernels.best().algebra();
    private final short[] piece = new short[PIECE_SAMPLES];
    private float[] values = new float[0];

    /** A passband block's samples from the {@code skip}-th on, in an array that the next call may overwrite. */
    public float[] passband(Block block, int skip) {
        return decode(block, skip);
    }

    /** A baseband block's, in a new array. */
    public ComplexArray baseband(Block block, int skip) {
        float scale = Objects.requireNonNull(block.baseband()).scale();
        float[] pairs = decode(block, 2 * skip);
        ComplexArray complex = new ComplexArray(pairs.length / 2);
        for (int i = 0; i < complex.length(); i++) {
            complex.re[i] = scale * pairs[2 * i];
            complex.im[i] = scale * pairs[2 * i + 1];
        }
        return complex;
    }

    private float[] decode(Block block, int skippedValues) {
        SampleEncoding encoding = block.encoding();
        ByteBuffer bytes = block.samples().slice().position(skippedValues * encoding.bytes());
        int count = bytes.remaining() / encoding.bytes();
        values = values.length == count ? values : new float[count];
        if (encoding == SampleEncoding.INT16) {
            ShortBuffer shorts = bytes.order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
            for (int at = 0; at < count; at += PIECE_SAMPLES) {
                int length = Math.min(PIECE_SAMPLES, count - at);
                shorts.get(piece, 0, length);
                algebra.widen(piece, values, at, length);
            }
        } else {
            encoding.decode(bytes, values);
        }
        return values;
    }
}
