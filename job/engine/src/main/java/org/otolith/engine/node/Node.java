package org.otolith.engine.node;

import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;

/**
 * A named sender from the config file.
 *
 * @param expectEvery how often the node sends; if null, the node is never reported as silent
 * @param maxDelay the largest difference between two hydrophones' arrival times for one of the node's messages
 * @param key null unless the node sends sealed (encrypted and authenticated) frames
 * @param depthField the field of the layout that holds the node's depth in metres; null if none does
 */
public record Node(
        int user,
        String name,
        Layout layout,
        @Nullable Duration expectEvery,
        Duration maxDelay,
        @Nullable NodeKey key,
        @Nullable String depthField)
        implements Serializable {
    /** Some kilometres of water, and times from file names. */
    public static final Duration DEFAULT_MAX_DELAY = Duration.ofSeconds(5);

    public Node {
        Profile.checkUser(user);
        Require.that(
                !name.isEmpty() && name.length() <= Origin.MAX_NAME_LENGTH,
                "A node's name must have 1 to %s characters.".formatted(Origin.MAX_NAME_LENGTH));
        Require.inRange("expect-every", expectEvery == null ? 1 : expectEvery.toMillis() / 1000.0, 0.1, 366 * 86_400);
        Require.inRange("max-delay", maxDelay.toMillis() / 1000.0, 0, 600);
        Require.that(
                depthField == null
                        || layout.fields().stream()
                                .anyMatch(field -> field.name().equals(depthField)),
                "depth-field is '%s', and the node's layout has no such field; name one that it has."
                        .formatted(depthField));
    }

    /** Without a depth sensor. */
    public Node(
            int user,
            String name,
            Layout layout,
            @Nullable Duration expectEvery,
            Duration maxDelay,
            @Nullable NodeKey key) {
        this(user, name, layout, expectEvery, maxDelay, key, null);
    }

    /** How much of a payload is left for its data. */
    public int dataBytes(Profile profile) {
        return profile.payloadBytes() - (key == null ? 0 : NodeKey.OVERHEAD_BYTES);
    }

    /** What it sends for some data, which zeros fill up. Only a sealed frame has the counter. */
    public Payload frame(byte[] data, int counter, Profile profile) {
        Require.that(
                data.length <= dataBytes(profile),
                "The data has %s bytes and a frame of %s carries %s; split it."
                        .formatted(data.length, name, dataBytes(profile)));
        byte[] padded = Arrays.copyOf(data, dataBytes(profile));
        return key == null ? Payload.of(padded) : key.seal(user, counter, padded);
    }
}
