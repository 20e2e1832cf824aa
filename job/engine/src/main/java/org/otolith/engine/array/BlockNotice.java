package org.otolith.engine.array;

import java.time.Instant;
import org.otolith.engine.frontend.RunId;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;

/**
 * Tells an array that a block of one of its hydrophones has entered the job.
 *
 * @param hydrophone its name
 * @param range in microseconds on the array's clock
 */
public record BlockNotice(String hydrophone, TimeRange range) {
    /** Each run that has no time gets 51 days of its own, before 1970. */
    private static final int UNTIMED_SPAN_BITS = 42;

    public static BlockNotice of(Block block) {
        long fromMicros = epochMicros(block.origin()) + Math.round(block.firstSample() * 1e6 / block.sampleRateHz());
        return new BlockNotice(
                block.origin().hydrophone(), new TimeRange(fromMicros, fromMicros + Math.round(block.seconds() * 1e6)));
    }

    static long epochMicros(Origin origin) {
        Instant start = origin.start();
        return start != null ? Micros.of(start) : untimedEpochMicros(origin.run());
    }

    /** With no time, only runs of one name share a clock, as the channels of a file do. */
    public static long untimedEpochMicros(String run) {
        return -(1024L + Math.floorMod(RunId.givenPart(run).hashCode(), 1 << 20)) << UNTIMED_SPAN_BITS;
    }
}
