package org.otolith.cli.watch;

import java.util.Comparator;
import org.otolith.cli.page.Sighting;

/**
 * A packet that the console keeps.
 *
 * @param id the same for a packet that is delivered again
 * @param run the run that its offset counts from
 * @param deliveredS its record's timestamp, in seconds since 1970
 * @param packet what is shown
 */
record Heard(
        String id,
        String run,
        double deliveredS,
        @com.fasterxml.jackson.annotation.JsonUnwrapped Sighting packet) {
    static final Comparator<Heard> NEWEST_FIRST = Comparator.comparingDouble(Heard::deliveredS)
            .thenComparingDouble(heard -> heard.packet().offsetS())
            .thenComparing(Heard::id)
            .reversed();
}
