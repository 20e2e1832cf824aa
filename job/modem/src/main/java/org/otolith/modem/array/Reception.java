package org.otolith.modem.array;

import org.otolith.modem.segment.DecodedPacket;

/**
 * A transmission at one hydrophone.
 *
 * @param hydrophone its name
 * @param run names the count of samples
 * @param micros the arrival
 * @param packet what was decoded and measured
 * @param alone whether the hydrophone decoded it with no help
 * @param label that of the chunk that it came from
 * @param <L> the label's type
 */
public record Reception<L>(String hydrophone, long run, long micros, DecodedPacket packet, boolean alone, L label) {
    boolean carriesTheSame(Reception<L> other) {
        return packet.user() == other.packet.user() && packet.payload().equals(other.packet.payload());
    }
}
