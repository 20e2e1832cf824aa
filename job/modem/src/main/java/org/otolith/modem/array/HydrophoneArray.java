package org.otolith.modem.array;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.otolith.modem.check.Require;

/**
 * Hydrophones that hear the same packets.
 *
 * @param maxDelay the largest difference in a packet's arrival, from the aperture and the clocks' errors
 * @param patience how far one hydrophone's samples may lag the others' before the array goes on without it
 */
public record HydrophoneArray(String name, List<String> hydrophones, Duration maxDelay, Duration patience)
        implements Serializable {
    public static final Duration DEFAULT_MAX_DELAY = Duration.ofMillis(100);
    public static final Duration DEFAULT_PATIENCE = Duration.ofSeconds(5);

    public HydrophoneArray {
        hydrophones = List.copyOf(hydrophones);
        Require.inRange("The length of an array's name", name.length(), 1, 200);
        Require.inRange("The number of hydrophones in an array", hydrophones.size(), 1, 64);
        Require.that(
                Set.copyOf(hydrophones).size() == hydrophones.size(),
                "The array " + name + " names a hydrophone twice; remove one.");
        Require.inRange("max-delay", maxDelay.toMillis() / 1000.0, 0, 10);
        Require.inRange("patience", patience.toMillis() / 1000.0, 0, 300);
    }

    public static HydrophoneArray of(String name, List<String> hydrophones) {
        return new HydrophoneArray(name, hydrophones, DEFAULT_MAX_DELAY, DEFAULT_PATIENCE);
    }
}
