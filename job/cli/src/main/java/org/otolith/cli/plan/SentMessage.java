package org.otolith.cli.plan;

import java.util.List;
import org.otolith.engine.site.Place;
import org.otolith.modem.waveform.Payload;
import org.otolith.sim.channel.Arrival;

/**
 * One message as it really was.
 *
 * @param timeS when its first packet left the node
 * @param place the node's, at that time
 * @param data what its reading should hold
 * @param packets those that lie in the scene, each with its arrival at every hydrophone
 */
record SentMessage(
        Group group, Group.Member sender, double timeS, Place place, Payload data, List<List<Arrival>> packets) {
    int user() {
        return sender.node().user();
    }
}
