package org.otolith.console.page;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.site.Site;
import org.otolith.engine.site.Station;
import org.otolith.schemas.Position;

/** What a page's map draws. Without a site it has only tracks. */
public record MapView(List<Mark> hydrophones, List<Mark> beacons, List<Track> tracks) {
    /** A hydrophone or a beacon. */
    public record Mark(String name, double eastM, double northM, double depthM) {}

    /**
     * One node's positions, the oldest first.
     *
     * @param cut whether some of its positions were left out to save room
     * @param latitude of the last point, as is the longitude
     */
    public record Track(
            String node,
            boolean cut,
            @Nullable Double latitude,
            @Nullable Double longitude,
            List<Point> points) {}

    /** A position. It is written as an array, since the names would take more room than the values. */
    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    @JsonPropertyOrder({"timeS", "eastM", "northM", "depthM", "errorM", "hydrophones", "depthEstimated"})
    public record Point(
            double timeS,
            double eastM,
            double northM,
            double depthM,
            double errorM,
            int hydrophones,
            boolean depthEstimated) {
        /** Ten times what a site allows. A larger number is no place, and a page could not draw it. */
        private static final double MAX_M = 1e8;

        /** Throws an {@link IllegalArgumentException} for a position that could not be drawn. */
        static Point of(Position position) {
            if (position.getErrorM() < 0) {
                throw new IllegalArgumentException("A position's error is negative.");
            }
            return new Point(
                    PageJson.round(Objects.requireNonNull(PageJson.seconds(position.getTime())), 3),
                    metres(position.getEastM()),
                    metres(position.getNorthM()),
                    metres(position.getDepthM()),
                    metres(position.getErrorM()),
                    position.getHydrophones().size(),
                    position.getDepthEstimated());
        }

        private static double metres(double value) {
            if (Math.abs(value) > MAX_M) {
                throw new IllegalArgumentException("A map cannot show " + value + " m.");
            }
            return PageJson.round(value, 3);
        }
    }

    public static MapView of(Optional<Site> site, List<Track> tracks) {
        return new MapView(marks(site.map(Site::hydrophones)), marks(site.map(Site::beacons)), tracks);
    }

    private static List<Mark> marks(Optional<List<Station>> stations) {
        return stations.orElse(List.of()).stream()
                .map(station -> new Mark(
                        station.name(),
                        station.place().eastM(),
                        station.place().northM(),
                        station.place().depthM()))
                .toList();
    }
}
