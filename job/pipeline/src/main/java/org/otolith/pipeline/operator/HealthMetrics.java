package org.otolith.pipeline.operator;

import java.util.function.LongSupplier;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.otolith.schemas.HydrophoneState;
import org.otolith.schemas.HydrophoneStatus;

/** Turns statuses into metrics, such as gaps, lag and noise. Each covers all hydrophones of one operator instance. */
final class HealthMetrics {
    private final RecentPeak lagS;
    private final RecentPeak noiseBelowFullScaleDb;
    private final Counter gaps;
    private final Counter lateBlocks;
    private final Counter repeatedBlocks;
    private final Counter silentStatuses;
    private final Counter clippedMicros;

    HealthMetrics(MetricGroup metrics, LongSupplier clockMillis) {
        lagS = new RecentPeak(clockMillis);
        noiseBelowFullScaleDb = new RecentPeak(clockMillis);
        metrics.gauge("lagSeconds", lagS::get);
        metrics.gauge("lowestNoiseDbfs", () -> 0 - noiseBelowFullScaleDb.get());
        gaps = metrics.counter("gaps");
        lateBlocks = metrics.counter("lateBlocks");
        repeatedBlocks = metrics.counter("repeatedBlocks");
        silentStatuses = metrics.counter("silentStatuses");
        clippedMicros = metrics.counter("clippedMicros");
    }

    void addLag(long lagMillis) {
        lagS.add(lagMillis / 1000.0);
    }

    void add(HydrophoneStatus status) {
        gaps.inc(status.getGaps());
        lateBlocks.inc(status.getLateBlocks());
        repeatedBlocks.inc(status.getRepeatedBlocks());
        silentStatuses.inc(status.getState() == HydrophoneState.SILENT ? 1 : 0);
        clippedMicros.inc(Math.round(1e6 * status.getClippedShare() * status.getDurationS()));
        Float noiseDbfs = status.getNoiseDbfs();
        if (noiseDbfs != null) {
            noiseBelowFullScaleDb.add(-noiseDbfs);
        }
    }
}
