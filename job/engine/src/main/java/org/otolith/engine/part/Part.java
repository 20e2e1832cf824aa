package org.otolith.engine.part;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.otolith.modem.waveform.Payload;

/**
 * One frame's data in a long message. Its header has 24 bits, big-endian: the number in 11, {@code needed} less one in
 * 6, and the index in 7.
 *
 * @param number the same for all parts of one message
 * @param needed how many parts give the message back
 * @param index from 0. The first {@code needed} parts are the message's own bytes, and the rest are spares
 */
public record Part(int number, int needed, int index, Payload body) {
    public static final int HEADER_BYTES = 3;

    private static final int NUMBER_BITS = 11;
    private static final int NEEDED_BITS = 6;
    private static final int INDEX_BITS = 7;

    /** A message's number goes back to 0 here. */
    public static final int NUMBERS = 1 << NUMBER_BITS;

    public static final int MAX_NEEDED = 1 << NEEDED_BITS;

    /** With the spares. */
    public static final int MAX_PARTS = 1 << INDEX_BITS;

    /** Any data that is longer than a header is some part. */
    public static Part of(byte[] data) {
        int header = ByteBuffer.wrap(data).getInt() >>> Byte.SIZE;
        return new Part(
                header >>> (NEEDED_BITS + INDEX_BITS),
                (header >>> INDEX_BITS) % MAX_NEEDED + 1,
                header % MAX_PARTS,
                Payload.of(Arrays.copyOfRange(data, HEADER_BYTES, data.length)));
    }

    public byte[] data() {
        int header = (number * MAX_NEEDED + needed - 1) * MAX_PARTS + index;
        return ByteBuffer.allocate(HEADER_BYTES + body.length())
                .putShort((short) (header >>> Byte.SIZE))
                .put((byte) header)
                .put(body.bytes())
                .array();
    }
}
