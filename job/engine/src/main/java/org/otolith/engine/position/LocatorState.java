package org.otolith.engine.position;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.otolith.engine.calibration.Ping;
import org.otolith.engine.site.HeardMessage;

/**
 * The state of a {@link Locator}. It knows hydrophones and nodes by name, so it holds for a corrected site too. The
 * fields are public for the serializer.
 */
public final class LocatorState {
    /** The pings of the latest fit, in the order of their times. The list is replaced, and never changed. */
    public List<Ping> fitted = List.of();

    /** The pings since. */
    public final List<Ping> fresh = new ArrayList<>();

    /** The messages that wait for clocks, oldest first. */
    public final Deque<HeardMessage> held = new ArrayDeque<>();

    public final ArrivalErrors errors = new ArrivalErrors();

    /** By node, the one placed longest ago first. */
    public final Map<String, LastPlace> tracks = new LinkedHashMap<>();

    /** The hydrophones whose latest arrivals from beacons missed the fit. */
    public final Map<String, Misses> misses = new TreeMap<>();

    public final Map<String, BeaconWatch> beacons = new TreeMap<>();

    /** The keys of the faults that have been reported, and still hold. */
    public final Set<String> faults = new TreeSet<>();

    /** The time of the latest message. */
    public long latestMicros;

    /** A hydrophone's misses in a row: how many, the first one's time, and how late the latest was. */
    public record Misses(int count, long sinceMicros, double lateM) {}

    /**
     * What is known of when a beacon sends.
     *
     * @param sinceMicros the start of its silence, moved on by the pauses in all messages
     * @param intervalMicros its longest recent interval; 0 until it has been heard twice
     */
    public record BeaconWatch(long sinceMicros, long intervalMicros, OptionalLong heardMicros) {}
}
