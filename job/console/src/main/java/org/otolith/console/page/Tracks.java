package org.otolith.console.page;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.schemas.Position;

/**
 * The nodes' positions for a map, in bounded memory. The nodes share the room equally, so that a busy one cannot push
 * out a quiet one. Positions may come late or twice, and a node's latest always stays. Thread-safe.
 */
public final class Tracks {
    /** Room for every user to be renamed once. Past it, the node with the oldest latest position is forgotten. */
    static final int MAX_NODES = 2 * GoldPilot.MAX_USER;

    /** What happens to a track that outgrows its share. */
    public enum Overflow {
        DROP_OLDEST,

        /** Time is divided into equal steps, and each step keeps its last position. The steps double as needed. */
        THIN
    }

    private final Overflow overflow;
    private final int maxPoints;
    private final int maxPointsEach;
    private final Map<String, Kept> byNode = new TreeMap<>();

    private static final class Kept {
        final NavigableMap<Long, MapView.Point> byStep = new TreeMap<>();

        /** A step is 2 to this power of milliseconds. */
        int stepBits;

        boolean cut;

        @Nullable
        Double latitude;

        @Nullable
        Double longitude;

        void put(MapView.Point point) {
            long step = Math.round(1000 * point.timeS()) >> stepBits;
            byStep.merge(step, point, (held, fresh) -> fresh.timeS() < held.timeS() ? held : fresh);
        }

        MapView.Point latest() {
            return byStep.lastEntry().getValue();
        }
    }

    public Tracks(Overflow overflow, int maxPoints, int maxPointsEach) {
        this.overflow = overflow;
        this.maxPoints = maxPoints;
        this.maxPointsEach = maxPointsEach;
    }

    /** Throws an {@link IllegalArgumentException} for a position that could not be drawn. */
    public synchronized void add(Position position) {
        MapView.Point point = MapView.Point.of(position);
        Double latitude = degrees(position.getLatitude());
        Double longitude = degrees(position.getLongitude());
        boolean known = byNode.containsKey(position.getNode());
        Kept track = byNode.computeIfAbsent(position.getNode(), node -> new Kept());
        track.put(point);
        if (track.latest().equals(point)) {
            track.latitude = latitude;
            track.longitude = longitude;
        }
        if (byNode.size() > MAX_NODES) {
            byNode.values()
                    .remove(Collections.min(
                            byNode.values(),
                            Comparator.comparingDouble(each -> each.latest().timeS())));
        }
        // Times on both sides of 1970 never share a step, so thinning cannot go below two.
        int share = Math.max(2, Math.min(maxPointsEach, maxPoints / byNode.size()));
        (known ? List.of(track) : byNode.values()).forEach(each -> shrink(each, share));
    }

    private static @Nullable Double degrees(@Nullable Double value) {
        return value == null ? null : PageJson.round(value, 7);
    }

    private void shrink(Kept track, int share) {
        while (track.byStep.size() > share) {
            track.cut = true;
            if (overflow == Overflow.DROP_OLDEST) {
                track.byStep.pollFirstEntry();
            } else {
                List<MapView.Point> points = List.copyOf(track.byStep.values());
                track.byStep.clear();
                track.stepBits++;
                points.forEach(track::put);
            }
        }
    }

    /** By name. */
    public synchronized List<MapView.Track> all() {
        return byNode.entrySet().stream()
                .map(entry -> {
                    Kept track = entry.getValue();
                    return new MapView.Track(
                            entry.getKey(),
                            track.cut,
                            track.latitude,
                            track.longitude,
                            List.copyOf(track.byStep.values()));
                })
                .toList();
    }
}
