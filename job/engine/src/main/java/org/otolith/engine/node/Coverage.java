package org.otolith.engine.node;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.TimeRange;
import org.otolith.schemas.HydrophoneStatus;

/**
 * The periods for which the job has samples of one hydrophone. A node counts as silent only during such periods.
 *
 * @param ranges by the samples' times, sorted and not overlapping
 * @param reportedMillis when the hydrophone's latest status was written
 */
public record Coverage(List<TimeRange> ranges, long reportedMillis) {
    public static final Coverage NONE = new Coverage(List.of(), 0);

    /** Past this count the earliest is forgotten. */
    private static final int MAX_RANGES = 256;

    /** A clock that drifts, or a lost block, makes no break. */
    private static final long JOIN_MICROS = 500_000;

    /** Samples with no time add nothing. */
    public Coverage plus(HydrophoneStatus status) {
        List<TimeRange> all = new ArrayList<>(ranges);
        Instant time = status.getTime();
        if (time != null && status.getDurationS() > 0) {
            // Its seconds may include the last of the run before.
            double seconds = Math.min(status.getDurationS(), status.getOffsetS());
            all.add(new TimeRange(Micros.of(time) - Math.round(1e6 * seconds), Micros.of(time)));
        }
        List<TimeRange> joined = union(all.stream());
        return new Coverage(
                List.copyOf(joined.subList(Math.max(0, joined.size() - MAX_RANGES), joined.size())),
                status.getReportedAt().toEpochMilli());
    }

    static List<TimeRange> union(Stream<TimeRange> ranges) {
        List<TimeRange> joined = new ArrayList<>();
        ranges.sorted(Comparator.comparingLong(TimeRange::fromMicros)).forEachOrdered(range -> {
            int last = joined.size() - 1;
            if (last >= 0 && range.fromMicros() <= joined.get(last).toMicros() + JOIN_MICROS) {
                joined.set(last, joined.get(last).hull(range));
            } else {
                joined.add(range);
            }
        });
        return joined;
    }
}
