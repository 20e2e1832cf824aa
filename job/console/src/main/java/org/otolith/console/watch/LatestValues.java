package org.otolith.console.watch;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PageJson;
import org.otolith.schemas.Reading;

/**
 * The latest value of each of a node's fields, from whichever layout has it.
 *
 * @param more how many further fields the node has
 */
record LatestValues(List<Value> values, int more) {
    static final LatestValues NONE = new LatestValues(List.of(), 0);

    private static final int MAX_BRIEF = 6;

    /** By name. The many fields of a {@code count} come last, so that they hide no single one, and by their numbers. */
    private static final Comparator<String> ORDER = Comparator.comparing(LatestValues::isNumbered)
            .thenComparing(name -> isNumbered(name) ? name.substring(0, name.lastIndexOf('_')) : name)
            .thenComparingInt(String::length)
            .thenComparing(Comparator.naturalOrder());

    private static final Pattern NUMBERED = Pattern.compile(".*_\\d+");

    /**
     * A field's value as text, which is empty if it is missing.
     *
     * @param earlier whether the node's latest reading lacks this field
     */
    record Value(String field, String text, @Nullable Double timeS, boolean earlier) {}

    /** Takes readings in the order of their times. */
    static LatestValues of(List<Reading> readings) {
        Map<String, Value> byField = new TreeMap<>(ORDER);
        for (int i = 0; i < readings.size(); i++) {
            Double timeS = PageJson.seconds(readings.get(i).getTime());
            boolean earlier = i < readings.size() - 1;
            readings.get(i)
                    .getValues()
                    .forEach((field, value) ->
                            byField.put(field, new Value(field, NodeReadings.text(value), timeS, earlier)));
        }
        return new LatestValues(List.copyOf(byField.values()), 0);
    }

    private static boolean isNumbered(String name) {
        return NUMBERED.matcher(name).matches();
    }

    LatestValues brief() {
        int kept = Math.min(MAX_BRIEF, values.size());
        return new LatestValues(List.copyOf(values.subList(0, kept)), more + values.size() - kept);
    }

    List<String> fields() {
        return values.stream().map(Value::field).toList();
    }
}
