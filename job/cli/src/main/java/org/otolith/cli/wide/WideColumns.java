package org.otolith.cli.wide;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.node.Refusal;

/** The columns that {@code --wide} adds to CSV: one for each key of a record's map. The map's own column stays. */
public final class WideColumns {
    public static final WideColumns NONE = new WideColumns("", List.of(), null, unused -> {});

    /** More notices than this would bury the output. */
    private static final int MAX_NOTICES = 20;

    private final String map;
    private final Set<String> keys;
    private final @Nullable Object whenAbsent;
    private final Consumer<String> notices;
    private final Set<Object> noticed = new HashSet<>();

    private WideColumns(String map, Collection<String> keys, @Nullable Object whenAbsent, Consumer<String> notices) {
        this.map = map;
        this.keys = new LinkedHashSet<>(keys);
        this.whenAbsent = whenAbsent;
        this.notices = notices;
    }

    /** For readings with these fields. A field that comes later gives a notice. */
    public static WideColumns ofValues(Collection<String> fields, Consumer<String> notices) {
        return new WideColumns("values", fields, null, notices);
    }

    public static WideColumns ofValues(NodeSet nodes, Consumer<String> notices) {
        return ofValues(
                nodes.entries().stream()
                        .flatMap(entry -> entry.layouts().fieldNames().stream())
                        .toList(),
                notices);
    }

    /** For nodes' statuses. */
    public static WideColumns ofRefusals(Consumer<String> notices) {
        return new WideColumns(
                "refused", Arrays.stream(Refusal.values()).map(Refusal::key).toList(), 0, notices);
    }

    /** Adds the keys of the record that the header is printed for. */
    public void include(Map<String, @Nullable Object> first) {
        entries(first).keySet().forEach(key -> keys.add(String.valueOf(key)));
    }

    /** A key that is also a column of the record gets a prefix. So does one with that prefix, to keep them distinct. */
    public List<String> header(Schema schema) {
        String prefix = map + ".";
        return keys.stream()
                .map(key -> schema.getField(key.toLowerCase(Locale.ROOT)) != null || key.startsWith(prefix)
                        ? prefix + key
                        : key)
                .toList();
    }

    public List<@Nullable Object> cells(Map<String, @Nullable Object> fields) {
        Map<?, ?> entries = entries(fields);
        for (Object key : entries.keySet()) {
            if (!keys.contains(String.valueOf(key)) && noticed.size() < MAX_NOTICES && noticed.add(key)) {
                notices.accept(
                        "'%s' came after the header, so it is only in the column %s. Start again to give it a column."
                                .formatted(key, map));
            }
        }
        List<@Nullable Object> cells = new ArrayList<>();
        keys.forEach(key -> cells.add(entries.containsKey(key) ? entries.get(key) : whenAbsent));
        return cells;
    }

    private Map<?, ?> entries(Map<String, @Nullable Object> fields) {
        return fields.get(map) instanceof Map<?, ?> entries ? entries : Map.of();
    }
}
