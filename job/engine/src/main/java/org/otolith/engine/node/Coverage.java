package org.otolith.engine.node;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.otolith.engine.record.Micros;
import org.otolith.modem.receive.Interval;
import org.otolith.schemas.HydrophoneStatus;

/**
 * When a hydrophone has listened, by its samples' clock.
 *
 * @param spans in microseconds, apart and in order
 * @param reportedMillis when its latest status was written
 */
public record Coverage(List<Interval> spans, long reportedMillis) {
    public static final Coverage NONE = new Coverage(List.of(), 0);

    /** Past this count the earliest is forgotten. */
    private static final int MAX_SPANS = 256;

    /** A clock that drifts, or a lost block, makes no break. */
    private static final long JOIN_MICROS = 500_000;

    /** Samples with no time add nothing. */
    public Coverage plus(HydrophoneStatus status) {
        List<Interval> all = new ArrayList<>(spans);
        Instant time = status.getTime();
        if (time != null && status.getDurationS() > 0) {
            // Its seconds may include the last of the run before.
            double seconds = Math.min(status.getDurationS(), status.getOffsetS());
            all.add(new Interval(Micros.of(time) - Math.round(1e6 * seconds), Micros.of(time)));
        }
        List<Interval> joined = union(all.stream());
        return new Coverage(
                List.copyOf(joined.subList(Math.max(0, joined.size() - MAX_SPANS), joined.size())),
                status.getReportedAt().toEpochMilli());
    }

    static List<Interval> union(Stream<Interval> spans) {
        List<Interval> joined = new ArrayList<>();
        spans.sorted(Comparator.comparingLong(Interval::from)).forEachOrdered(span -> {
            int last = joined.size() - 1;
            if (last >= 0 && span.from() <= joined.get(last).to() + JOIN_MICROS) {
                joined.set(last, joined.get(last).hull(span));
            } else {
                joined.add(span);
            }
        });
        return joined;
    }
}
