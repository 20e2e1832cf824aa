package org.otolith.modem.waveform;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The GPS C/A Gold codes, with the user's number as the delay of the second register. */
public final class GoldPilot {
    public static final int MAX_USER = 1022;
    public static final int PERIOD = 1023;
    private static final int STAGES = 10;
    private static final byte[] G1 = maximalSequence(3, 10);
    private static final byte[] G2 = maximalSequence(2, 3, 6, 8, 9, 10);

    /** For each stage, the chip at which it alone is set. */
    private static final int[] LONE_BIT_CHIPS = loneBitChips();

    private GoldPilot() {}

    /** The user's first {@code count} chips as bits. */
    public static List<Integer> chips(int user, int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> G1[n % PERIOD] ^ G2[Math.floorMod(n - user, PERIOD)])
                .toList();
    }

    /** The part of a chip that all users share. The rest is the parity of {@link #state} masked by {@link #mask}. */
    public static int commonBit(int chip) {
        return G1[chip % PERIOD];
    }

    /** The second register's content at a chip. Within a period, no two chips have the same. */
    public static int state(int chip) {
        int state = 0;
        for (int stage = 0; stage < STAGES; stage++) {
            state |= G2[(chip + stage) % PERIOD] << stage;
        }
        return state;
    }

    /** The stages of the second register whose sum is its output, delayed by the user's number. */
    public static int mask(int user) {
        int mask = 0;
        for (int stage = 0; stage < STAGES; stage++) {
            mask |= G2[Math.floorMod(LONE_BIT_CHIPS[stage] - user, PERIOD)] << stage;
        }
        return mask;
    }

    private static int[] loneBitChips() {
        int[] chips = new int[STAGES];
        for (int chip = 0; chip < PERIOD; chip++) {
            if (Integer.bitCount(state(chip)) == 1) {
                chips[Integer.numberOfTrailingZeros(state(chip))] = chip;
            }
        }
        return chips;
    }

    private static byte[] maximalSequence(int... lags) {
        byte[] chips = new byte[PERIOD];
        Arrays.fill(chips, 0, STAGES, (byte) 1);
        for (int n = STAGES; n < PERIOD; n++) {
            for (int lag : lags) {
                chips[n] ^= chips[n - lag];
            }
        }
        return chips;
    }
}
