package org.otolith.cli.demo;

import java.math.BigDecimal;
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
import org.otolith.engine.node.Layout;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeKey;
import org.otolith.engine.node.NodeSet;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/**
 * The demo's sensor nodes and their messages. Their counters and values continue from one {@link DemoLake} to the next.
 */
public final class DemoNetwork {
    /** The node that a lake which plays for ever loses now and then. It has a key, so its losses are counted. */
    static final int INTERMITTENT_USER = 3;

    /** Five mean intervals. The nodes send at random, and a chance pause must not count as a silence. */
    private static final int EXPECT_EVERY_PACKETS = 50;

    /** The hydrophones tell how far they have listened about so often. */
    private static final double MIN_EXPECT_EVERY_S = 5;

    private record Instrument(String name, boolean sealed, List<Sensor> sensors) {}

    private static final Sensor TURBIDITY = Sensor.of("turbidity_ntu", "uint16", "0.1", 14, 6, 190);
    private static final Sensor LEVEL = Sensor.of("level_m", "uint16", "0.001", 23.4, 0.12, 310);
    private static final Sensor ACIDITY = Sensor.of("ph", "uint16", "0.01", 7.6, 0.2, 610);
    private static final Sensor CURRENT = Sensor.of("current_m_s", "int16", "0.001", 0.05, 0.3, 150);

    /** By user. No name holds a hydrophone's. */
    private static final List<Instrument> INSTRUMENTS = List.of(
            new Instrument("inlet-probe", false, List.of(temperature(11.4), TURBIDITY, battery(3.62))),
            new Instrument("dam-gauge", true, List.of(LEVEL, temperature(9.8), battery(3.71))),
            new Instrument("fish-farm", true, List.of(oxygen(9.1), temperature(12.6), ACIDITY, battery(3.48))),
            new Instrument("reed-bed", false, List.of(temperature(14.2), ACIDITY, battery(3.55))),
            new Instrument("ferry-lane", false, List.of(CURRENT, TURBIDITY, battery(3.66))),
            new Instrument("deep-mooring", true, List.of(temperature(4.9), oxygen(6.3), battery(3.59))));

    static final int USERS = INSTRUMENTS.size();

    private final Profile profile;
    private final Duration expectEvery;
    private final List<Node> nodes = new ArrayList<>();
    private final int[] nextCounters = new int[USERS];
    private final SplittableRandom noise;

    /** The seed fixes the values. The keys are new each time, since the counters start again. */
    public DemoNetwork(Profile profile, long seed) {
        this.profile = profile;
        noise = new SplittableRandom(seed).split();
        expectEvery = Duration.ofMillis(
                Math.round(1000 * Math.max(MIN_EXPECT_EVERY_S, EXPECT_EVERY_PACKETS * profile.packetSeconds())));
        SecureRandom secrets = new SecureRandom();
        for (Instrument instrument : INSTRUMENTS) {
            byte[] secret = new byte[NodeKey.BYTES];
            secrets.nextBytes(secret);
            nodes.add(fitted(nodes.size() + 1, instrument, new NodeKey(secret)));
        }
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
        Node sealed = new Node(user, instrument.name(), whole, expectEvery, Node.DEFAULT_MAX_DELAY, key);
        if (instrument.sealed() && whole.bits() <= Byte.SIZE * sealed.dataBytes(profile)) {
            return sealed;
        }
        // Half of an unsealed payload stays random, since the array tells packets apart by how they differ.
        Layout layout = whole;
        while (layout.bits() > Byte.SIZE * profile.payloadBytes() / 2) {
            layout = new Layout(
                    whole.name(), whole.fields().subList(0, layout.fields().size() - 1));
        }
        return new Node(user, instrument.name(), layout, expectEvery, Node.DEFAULT_MAX_DELAY, null);
    }

    /** Only those among some users, since a job listens for all its nodes whatever {@code --users} says. */
    public NodeSet nodes(Collection<Integer> users) {
        return new NodeSet(
                nodes.stream().filter(node -> users.contains(node.user())).toList());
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
        if (node.key() != null && nextCounters[user - 1] > NodeKey.MAX_COUNTER) {
            return Optional.empty();
        }
        Map<String, BigDecimal> values = new HashMap<>();
        for (Sensor sensor : INSTRUMENTS
                .get(user - 1)
                .sensors()
                .subList(0, node.layout().fields().size())) {
            values.put(sensor.field().name(), sensor.valueAt(timeS, user + 2.0 * values.size(), noise));
        }
        byte[] fields = node.layout().write(values);
        byte[] data = Arrays.copyOf(filler.bytes(), node.dataBytes(profile));
        System.arraycopy(fields, 0, data, 0, fields.length);
        return Optional.of(node.frame(data, nextCounters[user - 1]++, profile));
    }
}
