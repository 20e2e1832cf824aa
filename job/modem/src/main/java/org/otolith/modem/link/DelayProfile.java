package org.otolith.modem.link;

import java.util.Arrays;

/**
 * A channel's power by delay, for each of its terms in time, as shares of its whole power. The noise's mean is taken
 * out, so an empty delay may read below zero. Immutable.
 *
 * <p>Each value is one byte: a small float with three bits of mantissa, in units of the error. So it is exact to 6 %,
 * or to a sixteenth of the error.
 *
 * @param codes term after term, each with {@code taps} values; the last terms may be left out
 * @param error the standard deviation of a value at an empty delay
 */
@SuppressWarnings("ArrayRecordComponent") // It is never changed or compared.
public record DelayProfile(byte[] codes, int taps, float error) {
    /**
     * The mean, and the Legendre polynomials of its change. Three follow 6 Hz of spread down to −20 dB, and six 14 Hz.
     */
    public static final int TERMS = 6;

    /** A packet that is not dominant has at most this many. More would fit its noise and its neighbours. */
    public static final int USUAL_TERMS = 3;

    /** With this unit the largest byte is the whole power. */
    private static final float MIN_UNIT = 2e-5f;

    private static final int DROPPED_BITS = 20;
    private static final int ONE = Float.floatToRawIntBits(1);
    private static final float[] VALUES = values();

    /** Takes P_q(k) by term and tap, and keeps the first terms. */
    public static DelayProfile of(float[][] power, int terms, float error) {
        int taps = power[0].length;
        byte[] codes = new byte[terms * taps];
        float scale = 1 / Math.max(error, MIN_UNIT);
        for (int q = 0; q < terms; q++) {
            float[] values = power[q];
            for (int k = 0; k < taps; k++) {
                int bits = Float.floatToRawIntBits(1 + scale * Math.abs(values[k])) - ONE;
                int size = Math.min(Byte.MAX_VALUE, (bits + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS);
                int sign = Float.floatToRawIntBits(values[k]) >> (Integer.SIZE - 1);
                codes[q * taps + k] = (byte) ((size ^ sign) - sign);
            }
        }
        return new DelayProfile(codes, taps, error);
    }

    public int terms() {
        return codes.length / taps;
    }

    /** Fills {@code out} with one term's power by tap. */
    public void read(int term, float[] out) {
        if (term >= terms()) {
            Arrays.fill(out, 0);
            return;
        }
        float unit = Math.max(error, MIN_UNIT);
        for (int k = 0; k < out.length; k++) {
            out[k] = unit * VALUES[codes[term * out.length + k] & 0xFF];
        }
    }

    private static float[] values() {
        float[] values = new float[1 << Byte.SIZE];
        for (int code = Byte.MIN_VALUE; code <= Byte.MAX_VALUE; code++) {
            values[code & 0xFF] =
                    Math.signum(code) * (Float.intBitsToFloat(ONE + (Math.abs(code) << DROPPED_BITS)) - 1);
        }
        return values;
    }
}
