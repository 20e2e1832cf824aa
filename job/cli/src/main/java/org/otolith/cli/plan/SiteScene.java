package org.otolith.cli.plan;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.sim.Experiment;
import org.otolith.sim.Scene;
import org.otolith.sim.Traffic;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.channel.Crossing;
import org.otolith.sim.channel.Node;
import org.otolith.sim.channel.Range;

/** One random draw of a site: its stations' true places, its recorders' clocks, and every message with its arrivals. */
final class SiteScene {
    /** The true time of the scene's second 0. */
    static final Instant START = Instant.parse("2026-03-01T12:00:00Z");

    /** Quiet at each end, for the pulses' ends and the echoes. */
    private static final double MARGIN_S = 0.3;

    /** Enough for the site's fit to know the clocks and their drifts. */
    private static final int PRELUDE_PINGS = 4;

    /** In the prelude, so many packets' lengths lie between one beacon's message and the next beacon's. */
    private static final int PRELUDE_SPACING_PACKETS = 4;

    /** They take about 300 bytes each. */
    private static final int MAX_ARRIVALS = 1_000_000;

    private final SitePlan plan;
    private final long seed;
    private final double seconds;
    private final Range trafficS;
    private final double soundSpeedMps;
    private final List<Mooring> hydrophones = new ArrayList<>();
    private final Map<String, Mooring> beacons = new LinkedHashMap<>();
    private final List<RecorderClock> clocks = new ArrayList<>();
    private final Map<Integer, DoubleFunction<Place>> courses = new HashMap<>();
    private final List<SentMessage> messages = new ArrayList<>();
    private final List<Scene.Carried> carried = new ArrayList<>();

    private SiteScene(SitePlan plan, int number, double preludeS, double seconds, Set<Integer> hurried) {
        this.plan = plan;
        this.seconds = seconds;
        seed = SitePlan.random(plan.seed(), "scene " + number).nextLong();
        double firstS = RecorderClock.LATEST_START_S + MARGIN_S;
        trafficS = new Range(firstS + preludeS, seconds - plan.underWayS() - MARGIN_S);
        Site site = plan.site();
        Require.that(
                seconds * plan.packetsPerS() * site.hydrophones().size() <= MAX_ARRIVALS,
                "%s would have over a million arrivals in %s s; shorten the recording, or lower the traffic."
                        .formatted(plan.name(), Math.round(seconds)));
        SoundSpeed speed = site.soundSpeed();
        soundSpeedMps =
                speed.middleMps() + random("water").nextDouble(-0.25, 0.25) * (speed.highestMps() - speed.lowestMps());
        for (Station station : site.hydrophones()) {
            hydrophones.add(Mooring.draw(station, random("hydrophone " + station.name())));
            boolean keepsTime = clocks.isEmpty() || site.beacons().isEmpty();
            clocks.add(keepsTime ? RecorderClock.TRUE : RecorderClock.draw(random("clock " + station.name())));
        }
        site.beacons()
                .forEach(beacon -> beacons.put(beacon.name(), Mooring.draw(beacon, random("beacon " + beacon.name()))));
        for (Group group : plan.groups()) {
            for (Group.Member member : group.members()) {
                Sender sender = new Sender(group, member);
                if (preludeS > 0 && beacons.containsKey(member.node().name())) {
                    sender.sendPrelude(firstS, preludeS);
                }
                sender.sendEvery(
                        hurried.contains(member.node().user())
                                ? group.hurriedIntervalS(plan.profile())
                                : group.intervalS());
            }
        }
        messages.sort(Comparator.comparingDouble(SentMessage::timeS));
    }

    /** A recording of so many seconds. */
    static SiteScene ofCards(SitePlan plan, double seconds) {
        Require.inRange("seconds", seconds, Math.ceil(idleS(plan) + 1), Scene.MAX_SECONDS);
        return new SiteScene(plan, 0, 0, seconds, Set.of());
    }

    /**
     * A scene in which the messages of so many seconds {@linkplain #countedS count}. The beacons first send alone for a
     * while, since a site that has run for some time knows its clocks.
     *
     * @param hurried the users that send more often than they would
     */
    static SiteScene ofTrial(SitePlan plan, int number, double countedS, Set<Integer> hurried) {
        double preludeS = plan.groups().stream()
                .filter(group -> group.name().equals(SitePlan.BEACONS))
                .mapToDouble(group -> PRELUDE_PINGS
                        * group.members().size()
                        * (group.longestS(plan.profile())
                                + PRELUDE_SPACING_PACKETS * plan.profile().packetSeconds()))
                .sum();
        double seconds = idleS(plan) + preludeS + 2 * plan.underWayS() + longestMessageS(plan) + countedS;
        return new SiteScene(plan, number, preludeS, seconds, hurried);
    }

    private static double idleS(SitePlan plan) {
        return RecorderClock.LATEST_START_S + 2 * MARGIN_S + plan.underWayS();
    }

    static double longestMessageS(SitePlan plan) {
        return plan.groups().stream()
                .mapToDouble(group -> group.longestS(plan.profile()))
                .max()
                .orElseThrow();
    }

    /** The times at which a message must start to lie whole in the scene, with the full traffic all around it. */
    Range countedS() {
        return new Range(trafficS.low() + plan.underWayS(), trafficS.high() - plan.underWayS() - longestMessageS(plan));
    }

    /** The hydrophones' signals. A file of noise sets its own sample rate. */
    Experiment.Simulation simulate(int sampleRateHz) throws IOException {
        return plan.background()
                .simulate(seconds, seed, plan.profile(), sampleRateHz, quiet -> quiet.carrying(carried));
    }

    double seconds() {
        return seconds;
    }

    /** In the order of their times. */
    List<SentMessage> messages() {
        return messages;
    }

    RecorderClock clock(int hydrophone) {
        return clocks.get(hydrophone);
    }

    Mooring hydrophone(int index) {
        return hydrophones.get(index);
    }

    Map<String, Mooring> beacons() {
        return beacons;
    }

    Place placeOf(int user, double timeS) {
        return Objects.requireNonNull(courses.get(user)).apply(timeS);
    }

    static Instant instant(double timeS) {
        return START.plus(Math.round(1e6 * timeS), ChronoUnit.MICROS);
    }

    private SplittableRandom random(String what) {
        return SitePlan.random(seed, what);
    }

    /** Adds one node's messages to the scene. */
    private final class Sender {
        private final Group group;
        private final Group.Member member;
        private final String name;
        private final Node hardware;
        private final DoubleFunction<Place> course;
        private final List<Long> linkSeeds;
        private final SplittableRandom random;
        private int number;
        private double freeS = Double.NEGATIVE_INFINITY;

        Sender(Group group, Group.Member member) {
            this.group = group;
            this.member = member;
            name = member.node().name();
            random = random("messages " + name);
            // A node keeps its hardware from scene to scene.
            hardware =
                    group.senders().hardware().draw(plan.profile(), SitePlan.random(plan.seed(), "hardware " + name));
            course = beacons.containsKey(name)
                    ? beacons.get(name)::at
                    : member.home()
                            .<DoubleFunction<Place>>map(home -> timeS -> home)
                            .orElseGet(() -> group.area()
                                    .orElseThrow()
                                    .course(group.senders().maxSpeedMps(), random("course " + name)));
            courses.put(member.node().user(), course);
            linkSeeds = plan.site().hydrophones().stream()
                    .map(hydrophone ->
                            random("link " + name + " " + hydrophone.name()).nextLong())
                    .toList();
        }

        /** The beacons take turns. */
        void sendPrelude(double firstS, double preludeS) {
            int count = group.members().size();
            for (int turn = group.members().indexOf(member); turn < PRELUDE_PINGS * count; turn += count) {
                send(firstS + preludeS * turn / (PRELUDE_PINGS * count), new Range(firstS, trafficS.high()));
            }
        }

        /** The traffic began before the scene, so a long message may be cut at either end. */
        void sendEvery(double intervalS) {
            double fromS = trafficS.low() - group.longestS(plan.profile());
            new Traffic.Reports(intervalS)
                    .times(1, 1, plan.profile().packetSeconds(), trafficS.high() - fromS, random("times " + name))
                    .forEach(timeS -> send(fromS + timeS, trafficS));
        }

        /** A message waits until the one before it has been sent. */
        private void send(double dueS, Range heardS) {
            double startS = Math.max(dueS, freeS);
            Place place = course.apply(startS);
            byte[] data = group.contents().data(member.node().user(), number, startS, place.depthM(), random);
            Range waitS = group.senders().sending().waitS(plan.profile().packetSeconds());
            List<List<Arrival>> packets = new ArrayList<>();
            double timeS = startS;
            for (Payload frame : group.contents().frames(data, number++)) {
                if (timeS >= heardS.low() && timeS <= heardS.high()) {
                    packets.add(arrivals(frame, timeS));
                }
                freeS = timeS + waitS.low();
                timeS += waitS.draw(random);
            }
            if (!packets.isEmpty()) {
                messages.add(new SentMessage(group, member, startS, place, Payload.of(data), packets));
            }
        }

        private List<Arrival> arrivals(Payload frame, double timeS) {
            double packetS = plan.profile().packetSeconds();
            Place from = course.apply(timeS);
            List<Arrival> arrivals = new ArrayList<>();
            for (int h = 0; h < hydrophones.size(); h++) {
                Place to = hydrophones.get(h).at(timeS);
                double laterM = course.apply(timeS + packetS)
                        .distanceM(hydrophones.get(h).at(timeS + packetS));
                double closingMps = (from.distanceM(to) - laterM) / packetS;
                Crossing crossing = plan.crossing(from, to, linkSeeds.get(h));
                // A recorder with a fast clock takes more samples of a packet, as it would from a node that leaves.
                Arrival arrival = new Arrival(
                        h,
                        member.node().user(),
                        frame,
                        clocks.get(h).offsetS(timeS + from.distanceM(to) / soundSpeedMps),
                        plan.snrDb(group, crossing),
                        Profile.SOUND_SPEED_MPS
                                * (closingMps / soundSpeedMps - clocks.get(h).drift()));
                arrivals.add(arrival);
                carried.add(new Scene.Carried(arrival, hardware, crossing.link(plan.profile())));
            }
            return arrivals;
        }
    }
}
