package org.otolith.pipeline.metric;

import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;

/** Turns users' names into label values that Flink's Prometheus reporter leaves alone, and that stay distinct. */
final class Labels {
    /** The reporter replaces each of these by an underscore. Of two metrics that are then alike, it shows only one. */
    private static final Pattern REPLACED = Pattern.compile("[^a-zA-Z0-9:_]");

    private final Map<String, Long> namesPerLabel;

    Labels(Collection<String> names) {
        namesPerLabel = names.stream().distinct().collect(Collectors.groupingBy(Labels::plain, Collectors.counting()));
    }

    /** The ending that keeps two names apart depends only on the name, so it outlasts a change of their order. */
    String of(String name) {
        String plain = plain(name);
        if (plain.equals(name) || namesPerLabel.getOrDefault(plain, 0L) < 2) {
            return plain;
        }
        CRC32 checksum = new CRC32();
        checksum.update(name.getBytes(StandardCharsets.UTF_8));
        return "%s:%08x".formatted(plain, checksum.getValue());
    }

    private static String plain(String name) {
        return REPLACED.matcher(name).replaceAll("_");
    }
}
