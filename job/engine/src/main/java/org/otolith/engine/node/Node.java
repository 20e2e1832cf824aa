package org.otolith.engine.node;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.part.Part;
import org.otolith.engine.part.PartBlock;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/**
 * A named sender, as one entry of the config file describes it.
 *
 * @param expectEvery how often the node sends; if null, the node is never reported as silent
 * @param maxDelay the largest difference between two hydrophones' arrival times for one of the node's messages
 * @param keys the newest first; none unless the node sends sealed (encrypted and authenticated) frames
 * @param depthField the field of a layout that holds the node's depth in metres; null if none does
 * @param from when this entry begins to hold; null if it holds from the start
 */
public record Node(
        int user,
        String name,
        Layouts layouts,
        @Nullable Duration expectEvery,
        Duration maxDelay,
        List<NodeKey> keys,
        @Nullable String depthField,
        Sending sending,
        @Nullable Instant from)
        implements Serializable {
    /** Some kilometres of water, and times from file names. */
    public static final Duration DEFAULT_MAX_DELAY = Duration.ofSeconds(5);

    /** Each key is one more chance for a forged frame to pass. */
    public static final int MAX_KEYS = 8;

    /**
     * How a node spreads a message over packets.
     *
     * @param copiesWithin how long after a frame its last copy may come; zero if each frame is sent once
     * @param parts whether each frame's data is a {@link Part} of a message
     */
    public record Sending(Duration copiesWithin, boolean parts) implements Serializable {
        public static final Sending ONCE = new Sending(Duration.ZERO, false);

        public Sending {
            Require.inRange("copies-within", copiesWithin.toMillis() / 1000.0, 0, 600);
        }
    }

    public Node {
        Profile.checkUser(user);
        Require.that(
                !name.isEmpty() && name.length() <= Origin.MAX_NAME_LENGTH,
                "A node's name must have 1 to %s characters.".formatted(Origin.MAX_NAME_LENGTH));
        Require.inRange("expect-every", expectEvery == null ? 1 : expectEvery.toMillis() / 1000.0, 0.1, 366 * 86_400);
        Require.inRange("max-delay", maxDelay.toMillis() / 1000.0, 0, 600);
        Require.that(
                depthField == null || layouts.fieldNames().contains(depthField),
                "depth-field is '%s', and the node's layout has no such field; name one that it has."
                        .formatted(depthField));
        layouts.checkEachCanBeChosen(sending.parts());
        keys = List.copyOf(keys);
    }

    /** One that sends each message in one packet, and has no depth sensor. */
    public Node(
            int user,
            String name,
            Layouts layouts,
            @Nullable Duration expectEvery,
            Duration maxDelay,
            @Nullable NodeKey key) {
        this(
                user,
                name,
                layouts,
                expectEvery,
                maxDelay,
                key == null ? List.of() : List.of(key),
                null,
                Sending.ONCE,
                null);
    }

    public Node named(int otherUser, String otherName) {
        return new Node(otherUser, otherName, layouts, expectEvery, maxDelay, keys, depthField, sending, from);
    }

    public Node withDepthField(@Nullable String field) {
        return new Node(user, name, layouts, expectEvery, maxDelay, keys, field, sending, from);
    }

    public boolean sealed() {
        return !keys.isEmpty();
    }

    public Duration copiesWithin() {
        return sending.copiesWithin();
    }

    /** How much of a payload is left for a frame's data. */
    public int dataBytes(Profile profile) {
        return profile.payloadBytes() - (sealed() ? NodeKey.OVERHEAD_BYTES : 0);
    }

    /** The length of its longest message. */
    public int messageBytes(Profile profile) {
        return sending.parts() ? PartBlock.maxMessageBytes(dataBytes(profile)) : dataBytes(profile);
    }

    /** The frame with some data, which zeros fill up. A sealed frame has the counter and the newest key. */
    public Payload frame(byte[] data, int counter, Profile profile) {
        Require.that(
                data.length <= dataBytes(profile),
                "The data has %s bytes and a frame of %s carries %s; split it."
                        .formatted(data.length, name, dataBytes(profile)));
        byte[] padded = Arrays.copyOf(data, dataBytes(profile));
        return sealed() ? keys.get(0).seal(user, counter, padded) : Payload.of(padded);
    }

    /** The frames of a message in parts. Part i is sealed with {@code firstCounter} + i. */
    public List<Payload> parts(byte[] message, int number, int spare, int firstCounter, Profile profile) {
        return PartBlock.of(message, number, dataBytes(profile)).parts(spare).stream()
                .map(part -> frame(part.data(), firstCounter + part.index(), profile))
                .toList();
    }
}
