package org.otolith.modem.stream;

import java.util.List;
import org.otolith.modem.receive.Measurements;
import org.otolith.modem.waveform.Payload;

/**
 * A packet, as the receiver delivers it.
 *
 * @param user the sender
 * @param payload what it carries
 * @param measurements when and how it arrived
 * @param slot a coarse count of time. With user and payload it names the packet in its run, whatever the finer
 *     measurements come to
 * @param pass the signal iteration that decoded it, from 1
 * @param rescued whether it was found or decoded only after other packets were cancelled
 * @param overlappingUsers the senders of the packets decoded by then that overlap it, ascending
 */
public record ReceivedPacket(
        int user,
        Payload payload,
        Measurements measurements,
        long slot,
        int pass,
        boolean rescued,
        List<Integer> overlappingUsers) {}
