package org.otolith.console.watch;

import java.util.Comparator;
import org.otolith.console.page.PacketView;

/**
 * A packet that the console keeps.
 *
 * @param id the same for a packet that is delivered again
 * @param run the run that its offset counts from
 * @param deliveredS its record's timestamp, in seconds since 1970
 * @param packet what is shown
 */
record DeliveredPacket(
        String id,
        String run,
        double deliveredS,
        @com.fasterxml.jackson.annotation.JsonUnwrapped PacketView packet) {
    static final Comparator<DeliveredPacket> NEWEST_FIRST = Comparator.comparingDouble(DeliveredPacket::deliveredS)
            .thenComparingDouble(heard -> heard.packet().offsetS())
            .thenComparing(DeliveredPacket::id)
            .reversed();
}
