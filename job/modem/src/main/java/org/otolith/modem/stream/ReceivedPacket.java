package org.otolith.modem.stream;

import java.util.List;
import org.otolith.modem.segment.Measurements;
import org.otolith.modem.waveform.Payload;

/**
 * A packet, as the receiver delivers it.
 *
 * @param detectedSample the baseband sample at which it was detected, which no later measurement moves
 * @param pass the pass that decoded it, from 1
 * @param rescued whether it was found or decoded only after other packets were cancelled
 * @param overlappingUsers the senders of the packets decoded by then that overlap it, ascending
 */
public record ReceivedPacket(
        int user,
        Payload payload,
        Measurements measurements,
        long detectedSample,
        int pass,
        boolean rescued,
        List<Integer> overlappingUsers) {}
