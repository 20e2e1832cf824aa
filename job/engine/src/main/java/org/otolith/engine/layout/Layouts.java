package org.otolith.engine.layout;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.modem.check.SettingException;

/** The layouts of a node's kinds of message. The first that fits a message is used. */
public record Layouts(List<Layout> all) implements Serializable {
    /** For a node whose data is passed on as it is. */
    public static final Layouts NONE = new Layouts(List.of());

    private static final int MAX_LISTED_FIELDS = 12;

    public Layouts {
        all = List.copyOf(all);
    }

    public static Layouts of(Layout... all) {
        return new Layouts(List.of(all));
    }

    /** Each once, in the layouts' order. */
    public List<String> fieldNames() {
        return all.stream().flatMap(Layouts::namesOf).distinct().toList();
    }

    /**
     * Refuses a layout that an earlier one hides, since its messages would be read as the earlier one's values.
     *
     * @param lengthsDiffer whether the node's messages have lengths of their own, as those in parts do
     */
    public void checkEachCanBeChosen(boolean lengthsDiffer) {
        for (int later = 1; later < all.size(); later++) {
            for (Layout earlier : all.subList(0, later)) {
                Require.that(
                        !earlier.covers(all.get(later), lengthsDiffer),
                        "the layout '%s' would never be used, since '%s' comes first and fits its messages too; "
                                        .formatted(all.get(later).name(), earlier.name())
                                + "give each a field with another 'equals'.");
            }
        }
    }

    /** The values by name, in order; none if no layout fits. */
    public Map<String, @Nullable Object> read(byte[] data) {
        for (Layout layout : all) {
            if (layout.fits(data)) {
                return layout.read(data);
            }
        }
        return new LinkedHashMap<>();
    }

    /** Writes values by the first layout that has their names and their {@code equals}. Null is a missing value. */
    public byte[] write(Map<String, ? extends @Nullable BigDecimal> values) {
        for (Layout layout : all) {
            if (layout.has(values.keySet())) {
                byte[] data = layout.write(values);
                if (layout.fits(data)) {
                    return data;
                }
            }
        }
        throw new SettingException(
                all.stream().anyMatch(layout -> layout.has(values.keySet()))
                        ? "No layout has these values as its 'equals'; leave those fields out."
                        : "The layout %s; give each once, as NAME=VALUE."
                                .formatted(all.stream().map(Layouts::describe).collect(Collectors.joining(", and "))));
    }

    private static String describe(Layout layout) {
        List<String> names = namesOf(layout).toList();
        return layout.name() + " has the fields "
                + (names.size() <= MAX_LISTED_FIELDS
                        ? String.join(", ", names)
                        : String.join(", ", names.subList(0, MAX_LISTED_FIELDS - 1)) + " and so on to "
                                + names.get(names.size() - 1));
    }

    private static Stream<String> namesOf(Layout layout) {
        return layout.fields().stream().map(Field::name);
    }
}
