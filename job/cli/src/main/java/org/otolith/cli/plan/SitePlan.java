package org.otolith.cli.plan;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.record.Ids;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Experiment;
import org.otolith.sim.channel.Crossing;
import org.otolith.sim.channel.Sea;

/**
 * A site with the nodes that are planned for it.
 *
 * @param background the sea and the noise, with no traffic
 * @param config the site and the layouts, as text for a config file
 * @param seed of all that is drawn
 */
public record SitePlan(
        Site site, List<Group> groups, Experiment background, String config, Profile profile, long seed) {
    /** The name of the group whose nodes are the site's beacons. */
    public static final String BEACONS = "beacons";

    /** A node on the surface or on the bed would have an echo in the very place of its direct path. */
    private static final double CLEARANCE_M = 0.05;

    public SitePlan {
        groups = List.copyOf(groups);
    }

    public String name() {
        return background.name();
    }

    public SitePlan withBackground(Experiment other) {
        return new SitePlan(site, groups, other, config, profile, seed);
    }

    public NodeSet nodes() {
        return new NodeSet(groups.stream()
                .flatMap(group -> group.members().stream())
                .map(Group.Member::node)
                .toList());
    }

    /** The receiver that the written config file gives. */
    public ReceiverSettings listener(ReceiverKind kind) {
        return nodes().addTo(background
                .scenario()
                .listener(kind)
                .withUsers(ReceiverSettings.of(kind).users())
                .withProfile(profile));
    }

    public double messagesPerS() {
        return groups.stream()
                .mapToDouble(group -> group.members().size() / group.intervalS())
                .sum();
    }

    public double packetsPerS() {
        return groups.stream()
                .mapToDouble(group ->
                        group.members().size() * group.senders().sending().packets() / group.intervalS())
                .sum();
    }

    /** The stations, the moored nodes, and the corners of the swimmers' areas. */
    public Stream<Place> outline() {
        Stream<Place> corners = groups.stream()
                .flatMap(group -> group.area().stream())
                .flatMap(area -> Stream.of(area.eastM().low(), area.eastM().high())
                        .flatMap(eastM -> Stream.of(
                                new Place(eastM, area.northM().low(), 0),
                                new Place(eastM, area.northM().high(), 0))));
        Stream<Place> homes =
                groups.stream().flatMap(group -> group.members().stream()).flatMap(member -> member.home().stream());
        return Stream.of(site.hydrophones().stream().map(Station::place), homes, corners)
                .flatMap(places -> places);
    }

    /** The largest horizontal distance from a hydrophone to a node. */
    public double reachM() {
        return outline()
                .flatMap(place -> site.hydrophones().stream().map(h -> h.place().horizontalDistanceM(place)))
                .reduce(0.0, Math::max);
    }

    /** The longest time from a packet's start at its node to the end of its direct path at a hydrophone. */
    double underWayS() {
        return Math.hypot(reachM(), site.depthM()) / site.soundSpeed().lowestMps() + profile.packetSeconds();
    }

    /** The Es/N0 of a place's best link, by the sonar equation. */
    public double bestSnrDb(Group group, Place place) {
        return site.hydrophones().stream()
                .mapToDouble(hydrophone -> snrDb(group, crossing(place, hydrophone.place(), seed)))
                .max()
                .orElseThrow();
    }

    double snrDb(Group group, Crossing crossing) {
        return crossing.snrDb(group.level().db(), profile)
                - background.scenario().noise().levelDb();
    }

    Crossing crossing(Place node, Place hydrophone, long linkSeed) {
        return new Crossing(
                (Sea) background.scenario().water(),
                node.horizontalDistanceM(hydrophone),
                inWaterM(node),
                inWaterM(hydrophone),
                linkSeed);
    }

    private double inWaterM(Place place) {
        return Math.max(CLEARANCE_M, Math.min(site.depthM() - CLEARANCE_M, place.depthM()));
    }

    /**
     * A generator of its own for each thing that is drawn. So two variants of a site draw the same for all that they
     * have in common.
     */
    public static SplittableRandom random(long seed, String what) {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, seed + " " + what);
        return new SplittableRandom(ByteBuffer.wrap(digest.digest()).getLong());
    }
}
