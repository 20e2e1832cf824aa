package org.otolith.engine.part;

/** Arithmetic in GF(256), with the polynomial x⁸ + x⁴ + x³ + x² + 1. A sum is an exclusive or. */
final class Galois {
    private static final int POLYNOMIAL = 0x11D;
    private static final int ORDER = 255;

    /** Twice the powers of 2, so that a sum of two logarithms needs no remainder. */
    private static final byte[] POWERS = new byte[2 * ORDER];

    private static final int[] LOGARITHMS = new int[ORDER + 1];

    static {
        for (int exponent = 0, power = 1; exponent < ORDER; exponent++) {
            POWERS[exponent] = (byte) power;
            POWERS[exponent + ORDER] = (byte) power;
            LOGARITHMS[power] = exponent;
            power = power < 0x80 ? power << 1 : (power << 1) ^ POLYNOMIAL;
        }
    }

    private Galois() {}

    /** The element must not be 0. */
    static byte inverse(byte element) {
        return POWERS[ORDER - LOGARITHMS[element & 0xFF]];
    }

    /** Adds {@code factor} times the row to the sum. */
    static void addMultiple(byte[] sum, byte factor, byte[] row) {
        for (int i = 0; factor != 0 && i < row.length; i++) {
            if (row[i] != 0) {
                sum[i] ^= POWERS[LOGARITHMS[factor & 0xFF] + LOGARITHMS[row[i] & 0xFF]];
            }
        }
    }
}
