package org.otolith.pipeline.metric;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.metrics.MetricGroup;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.ShareDelivered;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.NodeState;
import org.otolith.schemas.NodeStatus;
import org.otolith.schemas.Reading;

/**
 * Gauges for each node: whether it is silent, when it was last heard, its share delivered, and each field's latest
 * value. What they show is also in keyed state, so that an alarm outlasts a restart. Each method works on the current
 * key's state, which must be that of the user that it is given.
 */
public final class NodeMetrics {
    private final NodeSet nodes;
    private final MetricGroup parent;
    private final MetricFields fields;
    private final Labels nodeLabels;
    private final Labels fieldLabels;
    private final Map<Integer, Gauges> shown = new HashMap<>();
    private final ValueState<NodeStatus> status;

    /** For each field, the time of its latest value in milliseconds since 1970, and that value. NaN is missing. */
    private final ValueState<Map<String, Tuple2<Long, Double>>> latest;

    /** With no nodes it shows nothing, and only drops the state that an earlier job has left. */
    public NodeMetrics(NodeSet nodes, RuntimeContext context, MetricGroup parent) {
        this.nodes = nodes;
        this.parent = parent;
        fields = new MetricFields(nodes);
        nodeLabels = new Labels(nodes.all().stream().map(Node::name).toList());
        fieldLabels = new Labels(fields.all());
        status = context.getState(new ValueStateDescriptor<>("metrics-status", WireType.NODE_STATUS));
        latest = context.getState(new ValueStateDescriptor<>(
                "metrics-values",
                Types.MAP(Types.STRING, Types.<Tuple2<Long, Double>>TUPLE(Types.LONG, Types.DOUBLE))));
    }

    /** A sentence for the log, if there are more fields than may have metrics. */
    public Optional<String> limitNotice() {
        return fields.leftOut();
    }

    /** Shows what the state holds. Returns whether a status is needed, as it is when the metrics were off before. */
    public boolean restore(int user) {
        if (nodes.of(user).isEmpty()) {
            // It would be out of date by the time that the node has metrics again.
            status.clear();
            latest.clear();
            return false;
        }
        keep(user, held());
        NodeStatus known = read(status);
        if (known != null) {
            gaugesOf(user).show(known);
        }
        return known == null;
    }

    public void add(NodeStatus fresh) {
        if (nodes.of(fresh.getUser()).isPresent()) {
            write(status, fresh);
            gaugesOf(fresh.getUser()).show(fresh);
        }
    }

    /**
     * Takes those of a reading's values that are newer than the ones held. A reading with no time counts as from now.
     * So does one from the future, whose wrong clock would otherwise hold back every later value.
     */
    public void add(Reading reading, long nowMillis) {
        if (nodes.of(reading.getUser()).isEmpty()) {
            return;
        }
        Instant time = reading.getTime();
        long millis = time == null ? nowMillis : Math.min(nowMillis, time.toEpochMilli());
        Map<String, Tuple2<Long, Double>> values = held();
        reading.getValues()
                .forEach((field, value) -> values.merge(
                        field,
                        Tuple2.of(millis, value == null ? Double.NaN : Double.parseDouble(value.toString())),
                        (old, fresh) -> old.f0 > fresh.f0 ? old : fresh));
        keep(reading.getUser(), values);
    }

    private Map<String, Tuple2<Long, Double>> held() {
        return Objects.requireNonNullElseGet(read(latest), HashMap::new);
    }

    private void keep(int user, Map<String, Tuple2<Long, Double>> values) {
        values.values().stream()
                .map(value -> Instant.ofEpochMilli(value.f0))
                .max(Instant::compareTo)
                .ifPresent(newest -> values.keySet().retainAll(fields.of(user, newest)));
        write(latest, values);
        gaugesOf(user).show(values);
    }

    private static <T> @Nullable T read(ValueState<T> state) {
        try {
            return state.value();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static <T> void write(ValueState<T> state, T value) {
        try {
            state.update(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Gauges gaugesOf(int user) {
        return shown.computeIfAbsent(
                user,
                unused -> new Gauges(parent.addGroup("user", String.valueOf(user))
                        .addGroup(
                                "node",
                                nodeLabels.of(nodes.of(user).orElseThrow().name()))));
    }

    /** One node's. A gauge begins with its first value, and a reporter's thread reads it. */
    private final class Gauges {
        private final MetricGroup group;
        private final Map<String, Double> facts = new ConcurrentHashMap<>();
        private final Map<String, Tuple2<Long, Double>> values = new ConcurrentHashMap<>();

        Gauges(MetricGroup group) {
            this.group = group;
        }

        void show(NodeStatus known) {
            Instant heard = known.getLastHeard();
            show("silent", known.getState() == NodeState.SILENT ? 1 : 0);
            show("lastHeardSeconds", heard == null ? Double.NaN : heard.toEpochMilli() / 1e3);
            show("shareDelivered", ShareDelivered.of(known).orElse(Double.NaN));
        }

        private void show(String name, double fact) {
            if (facts.put(name, fact) == null) {
                group.gauge(name, () -> facts.get(name));
            }
        }

        /** Flink cannot remove a gauge, so that of a field which the node no longer has shows NaN. */
        void show(Map<String, Tuple2<Long, Double>> fresh) {
            values.replaceAll((field, old) -> fresh.getOrDefault(field, Tuple2.of(old.f0, Double.NaN)));
            fresh.forEach((field, value) -> {
                if (values.put(field, value) == null) {
                    MetricGroup own = group.addGroup("field", fieldLabels.of(field));
                    own.gauge("value", () -> values.getOrDefault(field, value).f1);
                    own.gauge("timeSeconds", () -> values.getOrDefault(field, value).f0 / 1e3);
                }
            });
        }
    }
}
