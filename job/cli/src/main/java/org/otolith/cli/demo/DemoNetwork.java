package org.otolith.cli.demo;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.SoundSpeed;
import org.otolith.engine.site.Station;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/**
 * The demo's nodes, their places and their messages. Counters, values and courses continue from one {@link DemoLake} to
 * the next.
 */
public final class DemoNetwork {
    /** The node that a lake which plays for ever loses now and then. It has a key, so its losses are counted. */
    static final int INTERMITTENT_USER = 3;

    /** Four mean intervals. The nodes send at random, and a chance pause must not count as a silence. */
    private static final int EXPECT_EVERY_PACKETS = 50;

    /** The hydrophones tell how far they have listened about so often. */
    private static final double MIN_EXPECT_EVERY_S = 5;

    private record Instrument(String name, boolean sealed, Course course, List<Sensor> sensors) {}

    /** Its value comes from the tag's course. */
    private static final Sensor DEPTH = Sensor.of("depth_m", "uint16", "0.01", 0, 0, 1);

    private static final Sensor TURBIDITY = Sensor.of("turbidity_ntu", "uint16", "0.1", 14, 6, 190);
    private static final Sensor LEVEL = Sensor.of("level_m", "uint16", "0.001", 23.4, 0.12, 310);
    private static final Sensor ACIDITY = Sensor.of("ph", "uint16", "0.01", 7.6, 0.2, 610);
    private static final Sensor CURRENT = Sensor.of("current_m_s", "int16", "0.001", 0.05, 0.3, 150);

    /** By user. No name holds a hydrophone's. */
    private static final List<Instrument> INSTRUMENTS = List.of(
            moored("inlet-probe", false, Course.moored(-26, 14, 2.5), temperature(11.4), TURBIDITY, battery(3.62)),
            moored("dam-gauge", true, Course.moored(30, -13, 4), LEVEL, temperature(9.8), battery(3.71)),
            moored("fish-farm", true, Course.moored(24, 22, 3), oxygen(9.1), temperature(12.6), ACIDITY, battery(3.48)),
            moored("reed-bed", false, Course.moored(-38, -26, 2), temperature(14.2), ACIDITY, battery(3.55)),
            moored("ferry-lane", false, Course.moored(-4, -27, 4.5), CURRENT, TURBIDITY, battery(3.66)),
            moored("deep-mooring", true, Course.moored(62, 34, 4.5), temperature(4.9), oxygen(6.3), battery(3.59)),
            tag("pike", Course.swimming(-22, -5, 17)),
            tag("trout", Course.swimming(2, 8, 24)),
            tag("perch", Course.swimming(24, -4, 14)));

    /** The first nodes have been surveyed, so they are the site's beacons. */
    private static final int BEACONS = 2;

    static final List<Station> HYDROPHONES = List.of(
            hydrophone("north", -4, 42, 3),
            hydrophone("east", 58, 4, 4),
            hydrophone("south", 10, -40, 2.5),
            hydrophone("west", -56, -6, 3.5));

    /** That of the simulator's lake. */
    private static final double WATER_DEPTH_M = 7;

    static final int USERS = INSTRUMENTS.size();

    private final Profile profile;
    private final Duration expectEvery;
    private final List<Node> nodes = new ArrayList<>();
    private final int[] nextCounters = new int[USERS];
    private final SplittableRandom noise;
    private final double headStartS;

    /** The seed fixes the values and the courses. The keys are new each time, since the counters start again. */
    public DemoNetwork(Profile profile, long seed) {
        this.profile = profile;
        noise = new SplittableRandom(seed).split();
        headStartS = new SplittableRandom(seed).nextDouble(3600);
        expectEvery = Duration.ofMillis(
                Math.round(1000 * Math.max(MIN_EXPECT_EVERY_S, EXPECT_EVERY_PACKETS * profile.packetSeconds())));
        SecureRandom secrets = new SecureRandom();
        for (Instrument instrument : INSTRUMENTS) {
            byte[] secret = new byte[NodeKey.BYTES];
            secrets.nextBytes(secret);
            nodes.add(fitted(nodes.size() + 1, instrument, new NodeKey(secret)));
        }
    }

    private static Instrument moored(String name, boolean sealed, Course course, Sensor... sensors) {
        return new Instrument(name, sealed, course, List.of(sensors));
    }

    private static Instrument tag(String name, Course course) {
        return new Instrument(name, false, course, List.of(DEPTH, temperature(12.1)));
    }

    private static Station hydrophone(String name, double eastM, double northM, double depthM) {
        return new Station(name, new Place(eastM, northM, depthM), Station.DEFAULT_WITHIN_M);
    }

    private static Sensor temperature(double mean) {
        return Sensor.of("temperature_c", "int16", "0.01", mean, 0.6, 420);
    }

    private static Sensor battery(double mean) {
        return Sensor.of("battery_v", "uint16", "0.001", mean, 0.03, 1700);
    }

    private static Sensor oxygen(double mean) {
        return Sensor.of("oxygen_mg_l", "uint16", "0.01", mean, 0.8, 260);
    }

    /** A payload that is too short loses the seal first, and then fields. */
    private Node fitted(int user, Instrument instrument, NodeKey key) {
        Layout whole = new Layout(
                instrument.name(),
                instrument.sensors().stream().map(Sensor::field).toList());
        Node sealed = new Node(user, instrument.name(), Layouts.of(whole), expectEvery, Node.DEFAULT_MAX_DELAY, key);
        if (instrument.sealed() && whole.bits() <= Byte.SIZE * sealed.dataBytes(profile)) {
            return sealed;
        }
        // Half of an unsealed payload stays random, since the array tells packets apart by how they differ.
        Layout layout = whole;
        while (layout.bits() > Byte.SIZE * profile.payloadBytes() / 2) {
            layout = new Layout(
                    whole.name(), whole.fields().subList(0, layout.fields().size() - 1));
        }
        String depthField =
                layout.fields().contains(DEPTH.field()) ? DEPTH.field().name() : null;
        return new Node(user, instrument.name(), Layouts.of(layout), expectEvery, Node.DEFAULT_MAX_DELAY, null)
                .withDepthField(depthField);
    }

    /** Only those among some users, since a job listens for all its nodes whatever {@code --users} says. */
    public NodeSet nodes(Collection<Integer> users) {
        return new NodeSet(
                nodes.stream().filter(node -> users.contains(node.user())).toList());
    }

    /** With the beacons that are among some users. The hydrophones share a clock, so the site works with none too. */
    public Site site(Collection<Integer> users) {
        List<Station> beacons = nodes.stream()
                .filter(node -> node.user() <= BEACONS && users.contains(node.user()))
                .map(node -> new Station(node.name(), placeOf(node.user(), 0), Station.DEFAULT_WITHIN_M))
                .toList();
        double speedMps = Profile.SOUND_SPEED_MPS;
        SoundSpeed speed = beacons.isEmpty() ? new SoundSpeed(speedMps, speedMps) : SoundSpeed.DEFAULT;
        return new Site(null, speed, WATER_DEPTH_M, HYDROPHONES, beacons);
    }

    static boolean swims(int user) {
        return INSTRUMENTS.get(user - 1).course().swims();
    }

    /** A longer packet bears less change of its path, so the tags then swim more slowly. */
    Place placeOf(int user, double timeS) {
        double slowdown = Math.max(1, profile.packetSeconds() / Profile.DEFAULT.packetSeconds());
        return INSTRUMENTS.get(user - 1).course().at(headStartS + timeS / slowdown);
    }

    Profile profile() {
        return profile;
    }

    /** For a third of the time, starting soon: from 20 s to 60 s of every two minutes with the default waveform. */
    boolean isOutOfRange(int user, double timeS) {
        double intervals = timeS / (expectEvery.toMillis() / 1000.0) % 24;
        return user == INTERMITTENT_USER && intervals >= 4 && intervals < 12;
    }

    /**
     * A node's next message. None once its counters are used up.
     *
     * @param filler random bytes for the rest of the payload, since zeros are lost more often in collisions
     */
    Optional<Payload> send(int user, double timeS, Payload filler) {
        Node node = nodes.get(user - 1);
        if (node.sealed() && nextCounters[user - 1] > NodeKey.MAX_COUNTER) {
            return Optional.empty();
        }
        Map<String, BigDecimal> values = new HashMap<>();
        for (Sensor sensor : INSTRUMENTS
                .get(user - 1)
                .sensors()
                .subList(0, node.layouts().fieldNames().size())) {
            values.put(sensor.field().name(), sensor.valueAt(timeS, user + 2.0 * values.size(), noise));
        }
        values.computeIfPresent(
                DEPTH.field().name(),
                (name, unused) ->
                        BigDecimal.valueOf(placeOf(user, timeS).depthM()).setScale(2, RoundingMode.HALF_EVEN));
        byte[] fields = node.layouts().write(values);
        byte[] data = Arrays.copyOf(filler.bytes(), node.dataBytes(profile));
        System.arraycopy(fields, 0, data, 0, fields.length);
        return Optional.of(node.frame(data, nextCounters[user - 1]++, profile));
    }
}
