package org.otolith.modem.waveform;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.List;
import org.otolith.modem.check.Require;

/**
 * A feed-forward code of rate 1/n.
 *
 * @param constraintLength bits in the register, the current input included
 * @param generators one for each output; the top bit selects the current input bit
 */
public record ConvolutionalCode(int constraintLength, List<Integer> generators, Termination termination)
        implements Serializable {
    public static final ConvolutionalCode DEFAULT =
            new ConvolutionalCode(9, List.of(0557, 0663, 0711), Termination.TAIL_BITING);

    public ConvolutionalCode {
        generators = List.copyOf(generators);
        // The upper limits keep path metrics inside 16 bits.
        Require.inRange("The constraint length", constraintLength, 3, 10);
        Require.inRange("The number of generators", generators.size(), 2, 6);
        for (int generator : generators) {
            // Every good code does, and it lets one branch metric serve a whole butterfly.
            Require.that(
                    generator >> (constraintLength - 1) == 1 && generator % 2 == 1,
                    "Generator %o (octal) must tap both ends of the %d-bit register."
                            .formatted(generator, constraintLength));
        }
    }

    /** Coded bits for each input bit. */
    public int outputs() {
        return generators.size();
    }

    /** Input bits that the termination uses up. */
    public int tailBits() {
        return termination == Termination.ZERO_TAIL ? constraintLength - 1 : 0;
    }

    /**
     * Whether two frames of this length share a codeword, as when all generators share a factor with the ring's x^n +
     * 1.
     */
    boolean isAmbiguous(int frameBits) {
        BigInteger common = BigInteger.ONE.setBit(frameBits);
        for (int generator : generators) {
            common = commonFactor(common, BigInteger.valueOf(generator));
        }
        return termination == Termination.TAIL_BITING && !common.equals(BigInteger.ONE);
    }

    /** Euclid's algorithm on polynomials over GF(2). */
    private static BigInteger commonFactor(BigInteger a, BigInteger b) {
        if (b.signum() == 0) {
            return a;
        }
        BigInteger rest = a;
        while (rest.bitLength() >= b.bitLength()) {
            rest = rest.xor(b.shiftLeft(rest.bitLength() - b.bitLength()));
        }
        return commonFactor(b, rest);
    }

    /** Encodes a whole frame, its tail included. Each byte holds one bit. */
    public byte[] encode(byte[] bits) {
        int top = constraintLength - 1;
        int register = 0;
        if (termination == Termination.TAIL_BITING) {
            for (int i = bits.length - top; i < bits.length; i++) {
                register = (register >> 1) | (bits[i] << top);
            }
        }
        byte[] coded = new byte[bits.length * outputs()];
        int next = 0;
        for (byte bit : bits) {
            register = (register >> 1) | (bit << top);
            for (int generator : generators) {
                coded[next++] = (byte) (Integer.bitCount(register & generator) & 1);
            }
        }
        return coded;
    }
}
