package org.otolith.modem.waveform;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The GPS C/A Gold codes, with the user's number as the delay of the second register. */
public final class GoldPilot {
    public static final int MAX_USER = 1022;
    private static final int PERIOD = 1023;
    private static final int STAGES = 10;
    private static final byte[] G1 = maximalSequence(3, 10);
    private static final byte[] G2 = maximalSequence(2, 3, 6, 8, 9, 10);

    private GoldPilot() {}

    /** The user's first {@code count} chips as bits. */
    public static List<Integer> chips(int user, int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> G1[n % PERIOD] ^ G2[Math.floorMod(n - user, PERIOD)])
                .toList();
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
