package org.otolith.modem.array;

import org.otolith.modem.segment.DecodedPacket;

/**
 * A transmission at one hydrophone.
 *
 * @param run identifies the run of samples
 * @param micros the time of arrival
 * @param alone whether the hydrophone decoded it with no help
 * @param label that of the chunk that it came from
 */
public record Reception<L>(String hydrophone, long run, long micros, DecodedPacket packet, boolean alone, L label) {
    boolean carriesTheSame(Reception<L> other) {
        return packet.user() == other.packet.user() && packet.payload().equals(other.packet.payload());
    }
}
