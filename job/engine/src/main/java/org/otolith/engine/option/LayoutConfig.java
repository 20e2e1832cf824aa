package org.otolith.engine.option;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.otolith.engine.layout.Field;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.layout.Layouts;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;

/** Reads the config file's {@code layouts}, and finds those that a node names. */
final class LayoutConfig {
    static final String KEY = "layouts";

    /** Of all layouts. It keeps a mistyped count from filling the heap. */
    private static final int MAX_FIELDS = 100_000;

    private static final Set<String> FIELD_KEYS =
            Set.of("name", "type", "scale", "offset", "byte-order", "equals", "missing", "count");

    private final Map<String, Layout> layouts = new LinkedHashMap<>();
    private final Set<List<String>> fieldNames = new HashSet<>();

    private enum ByteOrder {
        BIG,
        LITTLE
    }

    LayoutConfig(YamlFile file) {
        file.lists(
                        KEY,
                        FIELD_KEYS,
                        this::fields,
                        (name, fields) -> new Layout(
                                name, fields.stream().flatMap(List::stream).toList()))
                .forEach(layout -> layouts.put(layout.name(), layout));
    }

    /** The layouts that an entry's key names. A table's cell has commas or semicolons between them. */
    Layouts of(YamlFile entry, String key) {
        return entry.names(
                        key,
                        text -> layouts.containsKey(text)
                                ? List.of(text)
                                : List.of(StringUtils.strip(text, "[] ").split(" *[,;] *")),
                        names -> new Layouts(names.stream().map(this::named).toList()))
                .orElse(Layouts.NONE);
    }

    /** One field, or {@code count} of them. */
    private List<Field> fields(String layout, YamlFile item) {
        Field.Type type = item.required("type", Field.Type::parse);
        Field field = new Field(
                item.required("name", text -> text),
                type,
                item.get("byte-order", new Words<>(ByteOrder.class)).orElse(ByteOrder.BIG) == ByteOrder.LITTLE,
                item.get("scale", Numbers::decimal).orElse(BigDecimal.ONE),
                item.get("offset", Numbers::decimal).orElse(BigDecimal.ZERO),
                item.get("equals", text -> type.bitsOf(text, Numbers::decimal)).orElse(null),
                item.get("missing", text -> type.bitsOf(text, Numbers::decimal)).orElse(null));
        List<Field> fields = item.get("count", Integer::valueOf)
                .map(count -> {
                    Require.inRange("count", count, 1, Math.max(1, MAX_FIELDS - fieldNames.size()));
                    return IntStream.range(0, count)
                            .mapToObj(i -> field.named(field.name() + "_" + i))
                            .toList();
                })
                .orElse(List.of(field));
        for (Field each : fields) {
            Require.that(
                    fieldNames.add(List.of(layout, each.name())),
                    "the field '%s' is given twice; rename one.".formatted(each.name()));
        }
        return fields;
    }

    private Layout named(String name) {
        Layout layout = layouts.get(name);
        if (layout == null) {
            throw new SettingException("'%s' is no known layout; %s."
                    .formatted(
                            name,
                            layouts.isEmpty()
                                    ? "define it under 'layouts'"
                                    : "choose from " + String.join(", ", layouts.keySet())));
        }
        return layout;
    }
}
