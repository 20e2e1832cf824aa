package org.otolith.engine.advice;

import java.util.Arrays;

/** Consecutive samples that are <i>flat</i>: they keep one value, or vary only as much as dither does. */
final class FlatRun {
    /** Triangular dither, the widest in common use, gives a value and the two next to it. */
    private static final int MAX_VALUES = 3;

    /** Two steps of 16 bits. A square wave also has few values, but they are far apart. */
    private static final float MAX_RANGE = 0x1p-14f;

    private final float[] values = new float[MAX_VALUES];
    private int count;

    /** Returns how many of the samples continue the run. */
    int extend(float[] samples) {
        for (int i = 0; i < samples.length; i++) {
            float sample = samples[i];
            boolean known = count > 0 && (sample == values[0] || sample == values[1] || sample == values[2]);
            if (!known && !admit(sample)) {
                return i;
            }
        }
        return samples.length;
    }

    private boolean admit(float sample) {
        if (count == MAX_VALUES) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            if (Math.abs(sample - values[i]) > MAX_RANGE) {
                return false;
            }
        }
        // The unused places repeat a value, so that a sample can be compared with all three.
        Arrays.fill(values, count++, MAX_VALUES, sample);
        return true;
    }

    void restart() {
        count = 0;
    }

    /** Completes the sentence "Its samples are". */
    String describe() {
        if (count > 1) {
            return "only dither in the last bit";
        }
        return values[0] == 0 ? "all zero, which is digital silence" : "stuck at one value";
    }
}
