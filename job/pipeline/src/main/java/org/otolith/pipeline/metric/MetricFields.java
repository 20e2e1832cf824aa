package org.otolith.pipeline.metric;

import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;

/**
 * Chooses the fields that get metrics. The nodes share the limit equally, so that one long record cannot push out
 * another node's few values. The choice depends only on the config, so all instances agree on it.
 */
final class MetricFields {
    /** Of all nodes. Each is two series, which every scrape carries with all of Flink's labels. */
    static final int MAX_FIELDS = 10_000;

    private final Map<Integer, List<Node>> entries;
    private final Map<Integer, List<String>> names;
    private final int maxEach;

    MetricFields(NodeSet nodes) {
        entries = nodes.entries().stream().collect(Collectors.groupingBy(Node::user));
        names = entries.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, own -> namesOf(own.getValue())));
        int most = Math.min(MAX_FIELDS, longest());
        while (total(most) > MAX_FIELDS) {
            most--;
        }
        maxEach = most;
    }

    /** Those of the latest entry come first. */
    private static List<String> namesOf(List<Node> own) {
        Set<String> all = new LinkedHashSet<>();
        for (int i = own.size() - 1; i >= 0; i--) {
            all.addAll(own.get(i).layouts().fieldNames());
        }
        return List.copyOf(all);
    }

    private int longest() {
        return names.values().stream().mapToInt(List::size).max().orElse(0);
    }

    private long total(int each) {
        return names.values().stream()
                .mapToLong(own -> Math.min(each, own.size()))
                .sum();
    }

    List<String> all() {
        return names.values().stream().flatMap(List::stream).toList();
    }

    /** The chosen fields that a user has at a time. A replaced unit's fields are not among them. */
    Set<String> of(int user, Instant time) {
        List<String> own = names.getOrDefault(user, List.of());
        Set<String> chosen = new LinkedHashSet<>(own.subList(0, Math.min(maxEach, own.size())));
        entries.getOrDefault(user, List.of()).stream()
                .filter(entry -> !Objects.requireNonNullElse(entry.from(), time).isAfter(time))
                .reduce((earlier, later) -> later)
                .ifPresent(entry -> chosen.retainAll(Set.copyOf(entry.layouts().fieldNames())));
        return chosen;
    }

    /** A sentence for the log, if some fields get no metrics. */
    Optional<String> leftOut() {
        if (maxEach == longest()) {
            return Optional.empty();
        }
        return Optional.of(("The nodes have %s fields, and node-metrics covers at most %s. Only the first %s fields of "
                        + "each node get metrics; put those that need an alarm first.")
                .formatted(total(Integer.MAX_VALUE), MAX_FIELDS, maxEach));
    }
}
