package org.otolith.console.watch;

import java.util.Comparator;
import org.otolith.console.page.PacketView;

/** A packet that the console keeps. {@code deliveredS} is its record's timestamp, in seconds since 1970. */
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
