package org.otolith.cli.transmit;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.otolith.engine.node.Node;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;

/** Draws the times of a frame's copies, by the rules of {@code examples/node/otolith_copies.c}. */
public final class Copies {
    private static final int MAX_COUNT = 8;

    /** The receiver tells copies apart by their waits, to within 6 ms. */
    private static final long WAITS_DIFFER_MS = 20;

    private final int count;
    private final long minWaitMs;
    private final long slackMs;

    /** The count includes the first sending. */
    public Copies(Node node, int count, Profile profile) {
        Require.inRange("copies", count, 1, MAX_COUNT);
        this.count = count;
        // A packet, and as long again for its echoes.
        minWaitMs = (long) Math.ceil(2000.0 * profile.symbols() / profile.symbolRateHz());
        long waits = count - 1L;
        long withinMs = node.copiesWithin().toMillis();
        // With less room, few draws would have waits that differ.
        long leastMs = (minWaitMs + minWaitMs / 10 + WAITS_DIFFER_MS / 2 * waits * waits) * waits;
        Require.that(
                withinMs >= leastMs,
                "%s copies need a copies-within of %sms or more; give %s that in the config file, or lower --copies."
                        .formatted(count, leastMs, node.name()));
        // The window's last 64th is left for a slow clock, and for a node that moves away.
        slackMs = withinMs - withinMs / 64 - waits * minWaitMs;
    }

    /** Each copy's start, rising from 0. */
    public long[] startsMs(RandomGenerator random) {
        while (true) {
            long[] points = LongStream.concat(LongStream.of(0), random.longs(count - 1L, 0, slackMs + 1))
                    .sorted()
                    .toArray();
            long[] startsMs = IntStream.range(0, count)
                    .mapToLong(i -> points[i] + i * minWaitMs)
                    .toArray();
            if (waitsDiffer(startsMs)) {
                return startsMs;
            }
        }
    }

    /** Not only neighbours count, since a hydrophone may lose the copies between two. */
    private static boolean waitsDiffer(long[] startsMs) {
        List<Long> waitsMs = new ArrayList<>();
        for (int later = 1; later < startsMs.length; later++) {
            for (int earlier = 0; earlier < later; earlier++) {
                waitsMs.add(startsMs[later] - startsMs[earlier]);
            }
        }
        waitsMs.sort(null);
        return IntStream.range(1, waitsMs.size()).allMatch(i -> waitsMs.get(i) - waitsMs.get(i - 1) >= WAITS_DIFFER_MS);
    }
}
