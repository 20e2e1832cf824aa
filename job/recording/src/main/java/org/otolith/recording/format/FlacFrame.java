package org.otolith.recording.format;

import java.util.Optional;

/** Decodes a stream's frames one at a time (RFC 9639, section 9), and checks both CRCs of each. */
final class FlacFrame {
    private static final int SYNC = 0x7FFC;
    private static final int LEFT_SIDE = 8;
    private static final int SIDE_RIGHT = 9;
    private static final int MID_SIDE = 10;

    /** By their codes; 0 refers to the stream information. */
    private static final int[] BITS = {0, 8, 12, -1, 16, 20, 24, 32};

    private static final int[] RATES_HZ = {
        0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000
    };
    private static final int[] CRC8 = crcTable(0x0700);
    private static final int[] CRC16 = crcTable(0x8005);

    /** Each channel of the frame that was decoded last. */
    final long[][] samples;

    /** Of that frame. */
    Header header = new Header(0, false, 0, 0);

    private final FlacInfo info;

    /**
     * What a frame says of itself.
     *
     * @param number of the frame, or of its first sample
     * @param countsSamples whether it says that it is the latter, which old streams do not
     * @param count its samples in each channel
     */
    record Header(long number, boolean countsSamples, int count, int assignment) {}

    FlacFrame(FlacInfo info) {
        this.info = info;
        samples = new long[info.channels()][info.maxBlockFrames()];
    }

    /** Decodes the frame that starts at {@code from}, and returns where it ends. */
    int decode(byte[] data, int from, int limit) throws FlacBits.Invalid {
        FlacBits bits = new FlacBits(data, from, limit);
        Header read = header(bits, data, from);
        int assignment = read.assignment;
        for (int channel = 0; channel < info.channels(); channel++) {
            boolean side = assignment >= LEFT_SIDE && channel == (assignment == SIDE_RIGHT ? 0 : 1);
            FlacSubframe.decode(bits, info.bits() + (side ? 1 : 0), samples[channel], read.count);
        }
        FlacBits.require(crc(CRC16, data, from, bits.alignedPosition()) == bits.unsigned(16));
        header = read;
        if (assignment >= LEFT_SIDE) {
            separate(assignment, samples[0], samples[1]);
        }
        return bits.alignedPosition();
    }

    /** The header that starts at {@code from}, if one that passes its checks does. */
    Optional<Header> headerAt(byte[] data, int from, int limit) {
        try {
            return data[from] == (byte) 0xFF
                    ? Optional.of(header(new FlacBits(data, from, limit), data, from))
                    : Optional.empty();
        } catch (FlacBits.Invalid e) {
            return Optional.empty();
        }
    }

    private Header header(FlacBits bits, byte[] data, int from) throws FlacBits.Invalid {
        FlacBits.require(bits.unsigned(15) == SYNC);
        boolean countsSamples = bits.unsigned(1) == 1;
        int lengthCode = bits.unsigned(4);
        int rateCode = bits.unsigned(4);
        int assignment = bits.unsigned(4);
        int sampleBits = BITS[bits.unsigned(3)];
        FlacBits.require(bits.unsigned(1) == 0);
        long number = codedNumber(bits);
        int count = switch (lengthCode) {
            case 0 -> 0;
            case 1 -> 192;
            case 2, 3, 4, 5 -> 144 << lengthCode;
            case 6 -> bits.unsigned(8) + 1;
            case 7 -> bits.unsigned(16) + 1;
            default -> 1 << lengthCode;
        };
        int rateHz = switch (rateCode) {
            case 12 -> 1000 * bits.unsigned(8);
            case 13 -> bits.unsigned(16);
            case 14 -> 10 * bits.unsigned(16);
            case 15 -> -1;
            default -> RATES_HZ[rateCode];
        };
        FlacBits.require(count > 0 && count <= info.maxBlockFrames());
        FlacBits.require(
                (rateCode == 0 || rateHz == info.sampleRateHz()) && (sampleBits == 0 || sampleBits == info.bits()));
        FlacBits.require(assignment <= MID_SIDE && info.channels() == (assignment < LEFT_SIDE ? assignment + 1 : 2));
        FlacBits.require(crc(CRC8, data, from, bits.alignedPosition()) >> 8 == bits.unsigned(8));
        return new Header(number, countsSamples, count, assignment);
    }

    /** Coded as UTF-8 codes a character, with up to seven bytes. */
    private static long codedNumber(FlacBits bits) throws FlacBits.Invalid {
        int first = bits.unsigned(8);
        int ones = Integer.numberOfLeadingZeros(~(first << 24));
        FlacBits.require(ones != 1 && ones < 8);
        long number = first & (0x7F >> ones);
        for (int i = 1; i < ones; i++) {
            FlacBits.require(bits.unsigned(2) == 2);
            number = number << 6 | bits.unsigned(6);
        }
        return number;
    }

    private void separate(int assignment, long[] left, long[] right) {
        for (int i = 0; i < header.count; i++) {
            if (assignment == LEFT_SIDE) {
                right[i] = left[i] - right[i];
            } else if (assignment == SIDE_RIGHT) {
                left[i] += right[i];
            } else {
                long side = right[i];
                left[i] = (2 * left[i] + (side & 1) + side) >> 1;
                right[i] = left[i] - side;
            }
        }
    }

    /** The 8-bit CRC runs in the top of the same 16-bit register. */
    private static int crc(int[] table, byte[] data, int from, int to) {
        int register = 0;
        for (int i = from; i < to; i++) {
            register = (register << 8 & 0xFFFF) ^ table[(register >> 8 ^ data[i]) & 0xFF];
        }
        return register;
    }

    private static int[] crcTable(int polynomial) {
        int[] table = new int[256];
        for (int value = 0; value < table.length; value++) {
            int register = value << 8;
            for (int bit = 0; bit < 8; bit++) {
                register = (register << 1 ^ (register >> 15) * polynomial) & 0xFFFF;
            }
            table[value] = register;
        }
        return table;
    }
}
