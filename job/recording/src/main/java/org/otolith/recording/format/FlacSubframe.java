package org.otolith.recording.format;

import java.util.Arrays;

/** Decodes one channel of a frame (RFC 9639, section 9.2). A side channel has 33 bits, so samples are longs. */
final class FlacSubframe {
    private static final int CONSTANT = 0;
    private static final int VERBATIM = 1;
    private static final int FIRST_FIXED = 8;
    private static final int FIRST_LINEAR = 32;

    /** By order, with the oldest sample's coefficient first. */
    private static final long[][] FIXED = {{}, {1}, {-1, 2}, {1, -3, 3}, {-1, 4, -6, 4}};

    private FlacSubframe() {}

    static void decode(FlacBits bits, int sampleBits, long[] out, int count) throws FlacBits.Invalid {
        int type = bits.unsigned(7);
        long wasted = bits.unsigned(1) == 1 ? bits.unary() + 1 : 0;
        FlacBits.require(wasted < sampleBits);
        int width = sampleBits - (int) wasted;
        if (type == CONSTANT) {
            Arrays.fill(out, 0, count, bits.signed(width));
        } else if (type == VERBATIM) {
            verbatim(bits, width, out, 0, count);
        } else {
            boolean fixed = type >= FIRST_FIXED && type < FIRST_FIXED + FIXED.length;
            int order = fixed ? type - FIRST_FIXED : type - FIRST_LINEAR + 1;
            FlacBits.require((fixed || (order >= 1 && order <= 32)) && order <= count);
            verbatim(bits, width, out, 0, order);
            if (fixed) {
                residual(bits, order, out, count);
                predict(FIXED[order], 0, out, count);
            } else {
                linear(bits, order, out, count);
            }
        }
        for (int i = 0; wasted > 0 && i < count; i++) {
            out[i] <<= wasted;
        }
    }

    private static void verbatim(FlacBits bits, int width, long[] out, int from, int to) throws FlacBits.Invalid {
        for (int i = from; i < to; i++) {
            out[i] = bits.signed(width);
        }
    }

    private static void linear(FlacBits bits, int order, long[] out, int count) throws FlacBits.Invalid {
        int precision = bits.unsigned(4) + 1;
        int shift = (int) bits.signed(5);
        FlacBits.require(precision < 16 && shift >= 0);
        long[] coefficients = new long[order];
        for (int i = order - 1; i >= 0; i--) {
            coefficients[i] = bits.signed(precision);
        }
        residual(bits, order, out, count);
        predict(coefficients, shift, out, count);
    }

    private static void residual(FlacBits bits, int order, long[] out, int count) throws FlacBits.Invalid {
        int method = bits.unsigned(2);
        int partitionOrder = bits.unsigned(4);
        int length = count >> partitionOrder;
        FlacBits.require(method <= 1 && length << partitionOrder == count && length >= order);
        int parameterBits = 4 + method;
        for (int from = order, to = length; to <= count; from = to, to += length) {
            int parameter = bits.unsigned(parameterBits);
            if (parameter == (1 << parameterBits) - 1) {
                verbatim(bits, bits.unsigned(5), out, from, to);
            } else {
                bits.rice(parameter, out, from, to);
            }
        }
    }

    private static void predict(long[] coefficients, int shift, long[] samples, int count) {
        int order = coefficients.length;
        for (int i = order; i < count; i++) {
            long sum = 0;
            for (int k = 0; k < order; k++) {
                sum += coefficients[k] * samples[i - order + k];
            }
            samples[i] += sum >> shift;
        }
    }
}
