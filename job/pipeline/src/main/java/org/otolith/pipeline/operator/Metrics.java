package org.otolith.pipeline.operator;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.otolith.engine.pass.PacketCounts;

/** Registers the job's own metrics, in the Flink metric group {@code otolith}. */
final class Metrics {
    private Metrics() {}

    static MetricGroup of(RuntimeContext context) {
        return context.getMetricGroup().addGroup("otolith");
    }

    /** Registers a counter for each of some kinds, and returns what adds to them. */
    static ObjIntConsumer<PacketCounts.Kind> counters(MetricGroup metrics, PacketCounts.Kind... kinds) {
        Map<PacketCounts.Kind, Counter> counters = new EnumMap<>(PacketCounts.Kind.class);
        for (PacketCounts.Kind kind : kinds) {
            counters.put(kind, metrics.counter(kind.name().toLowerCase(Locale.ROOT)));
        }
        return (kind, count) -> Objects.requireNonNull(counters.get(kind)).inc(count);
    }
}
