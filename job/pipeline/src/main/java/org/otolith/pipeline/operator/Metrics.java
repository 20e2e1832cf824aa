package org.otolith.pipeline.operator;

import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.MetricGroup;

/** Where the job's own metrics lie among Flink's. */
final class Metrics {
    private Metrics() {}

    static MetricGroup of(RuntimeContext context) {
        return context.getMetricGroup().addGroup("otolith");
    }
}
