package org.otolith.engine.node;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.otolith.engine.record.Ids;
import org.otolith.modem.waveform.Payload;

/**
 * A node's latest readings in 8 bytes each, so that a card which comes months later repeats none of them. The field is
 * open so that it can be stored.
 */
public final class Archive {
    /** Four and a half months at one message in ten minutes, and 160 kB. */
    static final int CAPACITY = 20_000;

    /** The lower half of the second above half of the payload's hash, oldest first. */
    public long[] entries = new long[0];

    void add(Payload payload, long micros) {
        int from = entries.length < CAPACITY ? 0 : 1;
        entries = Arrays.copyOfRange(entries, from, entries.length + 1);
        entries[entries.length - 1] = (second(micros) << Integer.SIZE) | Integer.toUnsignedLong(hash(payload));
    }

    /** How many with this payload lie in a span of time, widened to whole seconds. */
    int count(Payload payload, long fromMicros, long toMicros) {
        int hash = hash(payload);
        int from = (int) second(fromMicros);
        long length = second(toMicros) - second(fromMicros);
        return (int) Arrays.stream(entries)
                .filter(entry ->
                        (int) entry == hash && Integer.toUnsignedLong((int) (entry >> Integer.SIZE) - from) <= length)
                .count();
    }

    private static long second(long micros) {
        return Math.floorDiv(micros, 1_000_000);
    }

    private static int hash(Payload payload) {
        return ByteBuffer.wrap(Ids.digest().digest(payload.bytes())).getInt();
    }
}
