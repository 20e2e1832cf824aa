package org.otolith.modem.waveform;

import java.io.Serializable;
import org.otolith.modem.check.Require;

/**
 * A 16-bit CRC with no reflection and no final XOR.
 *
 * @param polynomial without its top bit
 * @param start the register's first value
 */
public record Crc16(int polynomial, int start) implements Serializable {
    public static final int BITS = 16;
    public static final Crc16 IBM_3740 = new Crc16(0x1021, 0xFFFF);

    public Crc16 {
        Require.inRange("The CRC polynomial", polynomial, 1, 0xFFFF);
        Require.inRange("The CRC start", start, 0, 0xFFFF);
    }

    public int of(byte[] data) {
        int register = start;
        for (byte value : data) {
            for (int bit = 7; bit >= 0; bit--) {
                register = next(register, (value >> bit) & 1);
            }
        }
        return register;
    }

    /** The register after one more bit. */
    int next(int register, int bit) {
        return ((register << 1) ^ (((register >> 15) ^ bit) * polynomial)) & 0xFFFF;
    }
}
