package org.otolith.cli.plan;

import java.util.List;
import java.util.Optional;
import org.otolith.engine.node.Node;
import org.otolith.engine.site.Place;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Senders;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Level;

/**
 * Nodes of one kind.
 *
 * @param area where they swim; empty if each has its place
 * @param efficiency the sound's energy over the energy that the transmitter takes for it
 */
public record Group(
        String name,
        List<Member> members,
        Optional<Area> area,
        Senders senders,
        Level.Source level,
        double efficiency,
        Contents contents) {
    /** The source level of 1 W that spreads evenly in all directions, with a density times speed of 1.5 MPa s/m. */
    private static final double ONE_WATT_DB = 170.8;

    /**
     * One of a group's nodes.
     *
     * @param home empty if it swims
     */
    public record Member(Node node, Optional<Place> home) {}

    public Group {
        members = List.copyOf(members);
        Require.inRange("efficiency", efficiency, 0.001, 1);
    }

    public double intervalS() {
        return ((Traffic.Reports) senders.traffic()).intervalS();
    }

    /** What the transmitter takes for all packets of one message. */
    public double messageJoules(Profile profile) {
        double soundWatts = Math.pow(10, (level.db() - ONE_WATT_DB) / 10);
        return soundWatts * profile.packetSeconds() * senders.sending().packets() / efficiency;
    }

    /** From the start of a message's first packet to the end of its last, at most. */
    double longestS(Profile profile) {
        return senders.sending().longestS(profile.packetSeconds()) + profile.packetSeconds();
    }

    /** An interval that gives many messages soon, and yet leaves most of the time to the other nodes. */
    double hurriedIntervalS(Profile profile) {
        return Math.min(intervalS(), longestS(profile) + 9 * profile.packetSeconds());
    }
}
