package org.otolith.engine.node;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.otolith.engine.record.Ids;
import org.otolith.modem.waveform.Payload;

/**
 * The time and a payload hash of each of a node's latest readings, packed together into one long. If another recorder's
 * files are published months later, the messages that already gave a reading are recognised and give no second one.
 */
public final class ReadingArchive {
    /** Four and a half months at one message in ten minutes, and 160 kB. */
    static final int CAPACITY = 20_000;

    /** Oldest first. The upper 32 bits hold the time in whole seconds, and the lower 32 the payload's hash. */
    public long[] entries = new long[0];

    void add(Payload payload, long micros) {
        int from = entries.length < CAPACITY ? 0 : 1;
        entries = Arrays.copyOfRange(entries, from, entries.length + 1);
        entries[entries.length - 1] = (second(micros) << Integer.SIZE) | Integer.toUnsignedLong(hash(payload));
    }

    /** Whether it may have forgotten an entry. */
    boolean isFull() {
        return entries.length == CAPACITY;
    }

    /** How many with this payload lie in a range of whole seconds. */
    int count(Payload payload, long fromMicros, int seconds) {
        return (int) secondsAfter(payload, fromMicros)
                .filter(after -> after >= 0 && after < seconds)
                .count();
    }

    /** How many whole seconds lie between a time and the nearest with this payload. */
    OptionalLong nearestS(Payload payload, long micros) {
        return secondsAfter(payload, micros).map(Math::abs).min();
    }

    /** How many entries have come after the latest with this payload. */
    OptionalInt laterEntries(Payload payload) {
        int hash = hash(payload);
        return IntStream.range(0, entries.length)
                .filter(later -> (int) entries[entries.length - 1 - later] == hash)
                .findFirst();
    }

    /** The time of the entry that has so many after it, rounded down to a second. */
    long microsOfLatest(int laterEntries) {
        return 1_000_000 * Integer.toUnsignedLong(secondOf(entries[entries.length - 1 - laterEntries]));
    }

    /** How many whole seconds lie between two times. */
    static long apartS(long micros, long otherMicros) {
        return Math.abs(second(micros) - second(otherMicros));
    }

    private LongStream secondsAfter(Payload payload, long micros) {
        int hash = hash(payload);
        int from = (int) second(micros);
        return Arrays.stream(entries)
                .filter(entry -> (int) entry == hash)
                .mapToInt(entry -> secondOf(entry) - from)
                .asLongStream();
    }

    private static int secondOf(long entry) {
        return (int) (entry >> Integer.SIZE);
    }

    private static long second(long micros) {
        return Math.floorDiv(micros, 1_000_000);
    }

    static int hash(Payload payload) {
        return ByteBuffer.wrap(Ids.digest().digest(payload.bytes())).getInt();
    }
}
