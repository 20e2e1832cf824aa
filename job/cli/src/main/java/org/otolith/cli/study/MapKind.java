package org.otolith.cli.study;

import java.awt.Color;
import java.util.List;
import org.otolith.cli.plan.Fate;

/** What a site's map shows, in a few classes from good to bad. */
public enum MapKind {
    /** The share of the messages that gave a reading. */
    DELIVERY(
            "Messages delivered",
            "a swimmer's lost message",
            List.of("95 % or more", "85 to 95 %", "70 to 85 %", "50 to 70 %", "25 to 50 %", "under 25 %")),

    /** The median error, in which a message with no position counts as the worst. */
    ERROR(
            "Median position error",
            "a swimmer with no position",
            List.of("up to 0.1 m", "0.1 to 0.5 m", "0.5 to 1 m", "1 to 2 m", "2 to 5 m", "more, or none"));

    private static final List<Double> LOST_LIMITS = List.of(0.05, 0.15, 0.3, 0.5, 0.75);
    private static final List<Double> ERROR_LIMITS_M = List.of(0.1, 0.5, 1.0, 2.0, 5.0);

    /** From light to dark, so that the order shows without colour too. */
    private static final int[] COLOURS = {0xEAF4FA, 0xFEE8A6, 0xFDBE6B, 0xF58646, 0xD2402F, 0x7F1238};

    final String title;

    /** What a cross on the map stands for. */
    final String failure;

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes it.
    final List<String> classes;

    MapKind(String title, String failure, List<String> classes) {
        this.title = title;
        this.failure = failure;
        this.classes = classes;
    }

    static Color colour(int index) {
        return new Color(COLOURS[index]);
    }

    boolean failed(Fate fate) {
        return this == DELIVERY ? fate.lostTo().isPresent() : fate.errorM().isEmpty();
    }

    /** The class of at least one message. */
    int classOf(List<Fate> fates) {
        double value = this == DELIVERY
                ? (double) fates.stream().filter(this::failed).count() / fates.size()
                : fates.stream()
                        .mapToDouble(fate -> fate.errorM().orElse(Double.POSITIVE_INFINITY))
                        .sorted()
                        .toArray()[fates.size() / 2];
        return (int) (this == DELIVERY ? LOST_LIMITS : ERROR_LIMITS_M)
                .stream().filter(limit -> value > limit).count();
    }
}
