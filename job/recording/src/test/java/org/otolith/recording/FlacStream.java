package org.otolith.recording;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Builds FLAC streams of one channel of 16 bits at 1000 Hz with any numbering. Each sample is its own index. */
final class FlacStream {
    private FlacStream() {}

    /** Its MD5, if it has one, is that of other samples. */
    static byte[] head(int minBlock, int maxBlock, long frames, boolean md5, String vendor) {
        ByteBuffer head = ByteBuffer.allocate(54 + vendor.length());
        head.put("fLaC".getBytes(StandardCharsets.US_ASCII))
                .putInt(34)
                .putShort((short) minBlock)
                .putShort((short) maxBlock);
        head.put(new byte[6])
                .putLong(1000L << 44 | 15L << 36 | frames)
                .putLong(md5 ? 1 : 0)
                .putLong(0);
        head.putInt(0x84 << 24 | 8 + vendor.length()).putInt(Integer.reverseBytes(vendor.length()));
        return head.put(vendor.getBytes(StandardCharsets.US_ASCII)).array();
    }

    static byte[] frame(int number, boolean countsSamples, int first, int count) {
        ByteBuffer frame = ByteBuffer.allocate(20 + 2 * count);
        frame.putInt(countsSamples ? 0xFFF9_7008 : 0xFFF8_7008);
        frame.put(Character.toString(number).getBytes(StandardCharsets.UTF_8)).putShort((short) (count - 1));
        frame.put((byte) (crc(frame, 0x0700) >> 8)).put((byte) 2);
        IntStream.range(first, first + count).forEach(sample -> frame.putShort((short) sample));
        frame.putShort((short) crc(frame, 0x8005));
        return Arrays.copyOf(frame.array(), frame.position());
    }

    /** Frames of 100 samples, numbered on from {@code first}, and a last one of {@code rest}. */
    static byte[] frames(int first, int count, int rest) {
        return RecorderFiles.join(IntStream.range(0, count + (rest > 0 ? 1 : 0))
                .mapToObj(i -> frame(first + i, false, 100 * i, i < count ? 100 : rest))
                .toArray(byte[][]::new));
    }

    private static int crc(ByteBuffer bytes, int polynomial) {
        int register = 0;
        for (int i = 0; i < bytes.position(); i++) {
            register ^= (bytes.get(i) & 0xFF) << 8;
            for (int bit = 0; bit < 8; bit++) {
                register = (register << 1 ^ (register >> 15) * polynomial) & 0xFFFF;
            }
        }
        return register;
    }
}
