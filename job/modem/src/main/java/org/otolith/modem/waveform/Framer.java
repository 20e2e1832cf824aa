package org.otolith.modem.waveform;

import java.nio.ByteBuffer;
import org.otolith.modem.check.Require;

/** Turns a payload into the encoder's input bits and back. Each byte of a frame holds one bit. */
public final class Framer {
    private Framer() {}

    /** The payload, then its CRC, most significant bit first, then zeros. */
    public static byte[] frame(Profile profile, Payload payload) {
        Require.that(
                payload.length() == profile.payloadBytes(),
                "The payload has %d bytes; a packet carries %d.".formatted(payload.length(), profile.payloadBytes()));
        byte[] bytes = payload.bytes();
        byte[] checked = ByteBuffer.allocate(bytes.length + 2)
                .put(bytes)
                .putShort((short) profile.crc().of(bytes))
                .array();
        byte[] bits = new byte[profile.frameBits()];
        for (int i = 0; i < 8 * checked.length; i++) {
            bits[i] = (byte) ((checked[i / 8] >> (7 - i % 8)) & 1);
        }
        Require.that(
                !isTone(profile, bits),
                "With this profile's CRC, a payload of all zeros or all ones is a bare tone, which no receiver takes "
                        + "for a packet. Change a bit of it.");
        return bits;
    }

    /** Whether the CRC holds, on a frame that is more than a tone. */
    public static boolean isValid(Profile profile, byte[] bits) {
        int register = profile.crc().start();
        for (int i = 0; i < checkedBits(profile); i++) {
            register = profile.crc().next(register, bits[i]);
        }
        return register == 0 && !isTone(profile, bits);
    }

    /** A tone at the carrier over any pilot decodes to equal bits, and a CRC that starts at 0 passes the zeros. */
    private static boolean isTone(Profile profile, byte[] bits) {
        for (int i = 1; i < checkedBits(profile); i++) {
            if (bits[i] != bits[0]) {
                return false;
            }
        }
        return true;
    }

    private static int checkedBits(Profile profile) {
        return 8 * profile.payloadBytes() + Crc16.BITS;
    }

    /** The frame's payload, whether or not its CRC holds. */
    public static Payload payload(Profile profile, byte[] bits) {
        byte[] bytes = new byte[profile.payloadBytes()];
        for (int i = 0; i < 8 * bytes.length; i++) {
            bytes[i / 8] |= (byte) (bits[i] << (7 - i % 8));
        }
        return Payload.of(bytes);
    }
}
