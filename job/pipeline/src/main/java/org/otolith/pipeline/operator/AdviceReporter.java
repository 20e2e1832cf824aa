package org.otolith.pipeline.operator;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.advice.Observation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes observations to {@link Advisor}s, and reports their advice in the log and in an operator's metrics. */
final class AdviceReporter {
    private static final Logger LOG = LoggerFactory.getLogger(AdviceReporter.class);

    private final List<Advisor> advisors;
    private final Map<Counter, LongSupplier> counters = new HashMap<>();

    AdviceReporter(MetricGroup metrics, List<Advisor> advisors) {
        this.advisors = advisors;
        for (Advisor advisor : advisors) {
            advisor.counters().forEach((name, count) -> counters.put(metrics.counter(name), count));
            advisor.gauges().forEach((name, value) -> metrics.gauge(name, value::get));
        }
    }

    void observe(String hydrophone, Observation observation) {
        for (Advisor advisor : advisors) {
            advisor.observe(hydrophone, observation).ifPresent(AdviceReporter::log);
        }
        counters.forEach((counter, count) -> counter.inc(count.getAsLong() - counter.getCount()));
    }

    /** Users' names may hold control characters, which must not reach a terminal. */
    static void log(String advice) {
        LOG.warn("{}", advice.replaceAll("\\p{Cc}", "?"));
    }
}
