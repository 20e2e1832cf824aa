package org.otolith.cli.text;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Adds up how much of each hydrophone's recording was clipped. */
public final class Clipping {
    private static final int MAX_NAMED = 10;

    private final Map<String, Sum> sums = new LinkedHashMap<>();

    private record Sum(double clippedS, double seconds) {}

    public void add(String hydrophone, double clippedS, double seconds) {
        sums.merge(
                hydrophone,
                new Sum(clippedS, seconds),
                (a, b) -> new Sum(a.clippedS + b.clippedS, a.seconds + b.seconds));
    }

    double share() {
        double seconds = sums.values().stream().mapToDouble(Sum::seconds).sum();
        return seconds > 0 ? sums.values().stream().mapToDouble(Sum::clippedS).sum() / seconds : 0;
    }

    public void report(Messages messages) {
        List<Map.Entry<String, Sum>> clipped = sums.entrySet().stream()
                .filter(entry -> entry.getValue().clippedS > 0)
                .toList();
        clipped.stream()
                .limit(MAX_NAMED)
                .forEach(entry -> messages.warn(
                        "%s is clipped in %s %% of its samples; if packets are missing, record with less gain."
                                .formatted(
                                        entry.getKey(),
                                        percent(entry.getValue().clippedS / entry.getValue().seconds))));
        if (clipped.size() > MAX_NAMED) {
            messages.warn("%s more hydrophones are clipped.".formatted(clipped.size() - MAX_NAMED));
        }
    }

    static String percent(double share) {
        return RecordPrinter.significant(100 * share, 2);
    }
}
