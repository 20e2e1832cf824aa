package org.otolith.modem.waveform;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A Fisher-Yates shuffle driven by SplitMix64, seeded with the user's number. */
public final class UserInterleaver {
    private UserInterleaver() {}

    /** Symbol n carries the coded bit at {@code order.get(n)}. */
    public static List<Integer> order(int user, int count) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, count).boxed().toList());
        // Written out: the waveform must not depend on how a JDK implements its generators.
        long state = user;
        for (int i = count - 1; i > 0; i--) {
            state += 0x9E3779B97F4A7C15L;
            long z = (state ^ (state >>> 30)) * 0xBF58476D1CE4E5B9L;
            z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
            Collections.swap(order, i, (int) Long.remainderUnsigned(z ^ (z >>> 31), i + 1));
        }
        return order;
    }
}
