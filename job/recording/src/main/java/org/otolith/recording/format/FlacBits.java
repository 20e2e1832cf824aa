package org.otolith.recording.format;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads bits from an array, the most significant first. */
final class FlacBits {
    /** The array must have this many bytes to spare after the limit. */
    static final int SLACK = Long.BYTES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    /** One load gives at least this many bits from any position. */
    private static final int LOADED_BITS = 57;

    private final byte[] data;
    private final int limitBit;
    private int bit;

    /** The bits are not those of a valid frame. */
    static final class Invalid extends Exception {
        private static final long serialVersionUID = 1L;

        /** A search for the next frame throws many, so they have no stack trace. */
        Invalid() {
            super(null, null, false, false);
        }
    }

    FlacBits(byte[] data, int from, int limit) {
        this.data = data;
        bit = 8 * from;
        limitBit = 8 * limit;
    }

    static void require(boolean holds) throws Invalid {
        if (!holds) {
            throw new Invalid();
        }
    }

    /** The index of the next whole byte. */
    int alignedPosition() {
        bit = (bit + 7) & -8;
        return bit >> 3;
    }

    /** Up to 31 bits. */
    int unsigned(int count) throws Invalid {
        return (int) (signed(count) & ((1L << count) - 1));
    }

    /** Up to 57 bits, in two's complement. */
    long signed(int count) throws Invalid {
        long word = load();
        advance(count);
        return count == 0 ? 0 : word >> (Long.SIZE - count);
    }

    /** How many zeros come before the next one. */
    long unary() throws Invalid {
        for (long zeros = 0; ; zeros += LOADED_BITS) {
            int run = Long.numberOfLeadingZeros(load());
            advance(Math.min(run + 1, LOADED_BITS));
            if (run < LOADED_BITS) {
                return zeros + run;
            }
        }
    }

    /** Rice codes of signed numbers (RFC 9639, section 9.2.7). */
    void rice(int parameter, long[] out, int from, int to) throws Invalid {
        for (int i = from; i < to; i++) {
            long word = load();
            int zeros = Long.numberOfLeadingZeros(word);
            int length = zeros + 1 + parameter;
            long folded;
            if (length <= LOADED_BITS) {
                advance(length);
                // The stop bit comes along above the low bits, and stands for one of the zeros.
                folded = (word >>> (Long.SIZE - length)) + ((zeros - 1L) << parameter);
            } else {
                folded = unary() << parameter | unsigned(parameter);
            }
            out[i] = (folded >>> 1) ^ -(folded & 1);
        }
    }

    private long load() {
        return (long) LONGS.get(data, bit >> 3) << (bit & 7);
    }

    private void advance(int count) throws Invalid {
        bit += count;
        require(bit <= limitBit);
    }
}
