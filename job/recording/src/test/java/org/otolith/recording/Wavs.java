package org.otolith.recording;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;

/** Builds WAV files byte by byte. */
final class Wavs {
    private final ByteBuffer bytes = ByteBuffer.allocate(1 << 16);

    Wavs(String magic) {
        bytes.order(magic.equals("RIFX") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        text(magic + "\0\0\0\0WAVE");
    }

    /** One channel of 16 bits, up to its data chunk. */
    static Wavs plain() {
        return new Wavs("RIFF").format(1, 1, 16, false);
    }

    Wavs text(String text) {
        bytes.put(text.getBytes(StandardCharsets.ISO_8859_1));
        return this;
    }

    Wavs chunk(String id, long statedBytes, String bodyHex) {
        text(id).bytes.putInt((int) statedBytes).put(HexFormat.of().parseHex(bodyHex));
        return this;
    }

    Wavs chunk(String id, String bodyHex) {
        return chunk(id, bodyHex.length() / 2, bodyHex + (bodyHex.length() % 4 == 0 ? "" : "00"));
    }

    Wavs format(int code, int channels, int bits, boolean extensible) {
        chunk("fmt ", extensible ? 40 : 16, "")
                .bytes
                .putShort((short) (extensible ? 0xFFFE : code))
                .putShort((short) channels)
                .putInt(96_000)
                .putInt(0)
                .putShort((short) (channels * ((bits + 7) / 8)))
                .putShort((short) bits);
        if (extensible) {
            bytes.putShort((short) 22)
                    .putShort((short) bits)
                    .putInt(0)
                    .putInt(code)
                    .put(new byte[12]);
        }
        return this;
    }

    Wavs sizes(long dataBytes) {
        chunk("ds64", 28, "").bytes.putLong(0).putLong(dataBytes).putLong(0).putInt(0);
        return this;
    }

    Wavs broadcast(String dateAndTime, long samplesSinceMidnight) {
        chunk("bext", 602, "")
                .text("\0".repeat(256) + "Recorder" + "\0".repeat(56) + dateAndTime)
                .bytes
                .putLong(samplesSinceMidnight)
                .put(new byte[256]);
        return this;
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes.array(), bytes.position());
    }
}
