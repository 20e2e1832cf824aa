package org.otolith.engine.part;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;

/**
 * A long message as its parts carry it: its length in 2 bytes, its bytes, {@link Padding}, and the CRC-32 of all that,
 * big-endian. The first parts are this block, cut up. Spare part j is the sum of those parts i, each divided by
 * (j xor i) in GF(256). That is a Cauchy Reed-Solomon code (Blömer et al., 1995), so any parts, as many as the block
 * has, give it back. The CRC fails if they are not all of one message.
 */
public final class PartBlock {
    private static final int OVERHEAD_BYTES = Short.BYTES + Integer.BYTES;

    private final int number;
    private final byte[] block;
    private final int bodyBytes;

    private PartBlock(int number, byte[] block, int bodyBytes) {
        this.number = number;
        this.block = block;
        this.bodyBytes = bodyBytes;
    }

    /** The longest message, where a frame carries so many bytes. It is 0 or less if parts have no room. */
    public static int maxMessageBytes(int frameBytes) {
        return Part.MAX_NEEDED * (frameBytes - Part.HEADER_BYTES) - OVERHEAD_BYTES;
    }

    /** Only the number's remainder by {@link Part#NUMBERS} is sent. */
    public static PartBlock of(byte[] message, int number, int frameBytes) {
        Require.that(
                message.length <= maxMessageBytes(frameBytes),
                "The message has %s bytes, and parts carry %s; split it."
                        .formatted(message.length, maxMessageBytes(frameBytes)));
        int bodyBytes = frameBytes - Part.HEADER_BYTES;
        int needed = (message.length + OVERHEAD_BYTES + bodyBytes - 1) / bodyBytes;
        ByteBuffer head = ByteBuffer.allocate(Short.BYTES + message.length)
                .putShort((short) message.length)
                .put(message);
        byte[] block = Padding.padded(head.array(), needed * bodyBytes);
        ByteBuffer.wrap(block).putInt(block.length - Integer.BYTES, crcOf(block));
        return new PartBlock(Math.floorMod(number, Part.NUMBERS), block, bodyBytes);
    }

    /** Takes exactly as many different parts as are needed. Empty if they are not all of one message. */
    public static Optional<PartBlock> join(Collection<Part> parts) {
        Part any = parts.iterator().next();
        int needed = any.needed();
        int bodyBytes = any.body().length();
        // Each part is an equation: its weights of the block's rows, and then their sum.
        byte[][] equations = parts.stream()
                .map(part -> ByteBuffer.allocate(needed + bodyBytes)
                        .put(weights(part.index(), needed))
                        .put(part.body().bytes())
                        .array())
                .toArray(byte[][]::new);
        solve(equations);
        ByteBuffer block = ByteBuffer.allocate(needed * bodyBytes);
        Arrays.stream(equations).forEach(equation -> block.put(equation, needed, bodyBytes));
        int room = block.capacity() - OVERHEAD_BYTES;
        return room >= 0
                        && block.getChar(0) <= room
                        && block.getInt(block.capacity() - Integer.BYTES) == crcOf(block.array())
                ? Optional.of(new PartBlock(any.number(), block.array(), bodyBytes))
                : Optional.empty();
    }

    public byte[] message() {
        return Arrays.copyOfRange(
                block, Short.BYTES, Short.BYTES + ByteBuffer.wrap(block).getChar());
    }

    public int needed() {
        return block.length / bodyBytes;
    }

    /** The parts that are needed, and then so many spares. */
    public List<Part> parts(int spare) {
        Require.inRange("spare", spare, 0, Part.MAX_PARTS - needed());
        return IntStream.range(0, needed() + spare).mapToObj(this::part).toList();
    }

    public boolean has(Part part) {
        return part(part.index()).equals(part);
    }

    private Part part(int index) {
        byte[] weights = weights(index, needed());
        byte[] body = new byte[bodyBytes];
        for (int row = 0; row < weights.length; row++) {
            Galois.addMultiple(body, weights[row], Arrays.copyOfRange(block, row * bodyBytes, (row + 1) * bodyBytes));
        }
        return new Part(number, needed(), index, Payload.of(body));
    }

    private static byte[] weights(int index, int needed) {
        byte[] weights = new byte[needed];
        for (int row = 0; row < needed; row++) {
            weights[row] = index >= needed ? Galois.inverse((byte) (index ^ row)) : (byte) (index == row ? 1 : 0);
        }
        return weights;
    }

    /** Gauss-Jordan elimination, after which equation i gives row i. The code's weights always have a pivot. */
    private static void solve(byte[][] equations) {
        for (int row = 0; row < equations.length; row++) {
            int pivot = row;
            while (equations[pivot][row] == 0) {
                pivot++;
            }
            byte[] solved = new byte[equations[pivot].length];
            Galois.addMultiple(solved, Galois.inverse(equations[pivot][row]), equations[pivot]);
            equations[pivot] = equations[row];
            for (byte[] equation : equations) {
                if (equation[row] != 0) {
                    Galois.addMultiple(equation, equation[row], solved);
                }
            }
            equations[row] = solved;
        }
    }

    private static int crcOf(byte[] block) {
        CRC32 crc = new CRC32();
        crc.update(block, 0, block.length - Integer.BYTES);
        return (int) crc.getValue();
    }
}
