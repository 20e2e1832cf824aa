package org.otolith.engine.record;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.recording.SampleEncoding;

/** Turns blocks' stored samples into floats, with full scale at 1. Not thread-safe. */
public final class BlockDecoder {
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
        encoding.decode(bytes, values);
        return values;
    }
}
