package org.otolith.engine.part;

import java.util.Arrays;

/** A fixed pattern that looks random. Packets that are padded with zeros are lost more often at sea. */
public final class Padding {
    private static final int MULTIPLIER = 0x9E3779B1;

    private Padding() {}

    /** The data, followed by the pattern's bytes for the remaining places. */
    public static byte[] padded(byte[] data, int length) {
        byte[] padded = Arrays.copyOf(data, length);
        for (int i = data.length; i < length; i++) {
            padded[i] = (byte) (((i + 1) * (i + 1) * MULTIPLIER) >>> 24);
        }
        return padded;
    }
}
