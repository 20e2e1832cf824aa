package org.otolith.cli.geojson;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.check.Require;
import org.otolith.schemas.Position;
import org.otolith.schemas.RecordJson;

/** Streams positions as one FeatureCollection (RFC 7946), with a line for each. Thread-safe. */
public final class GeoJson {
    public static final String NEEDS_ORIGIN = "GeoJSON needs degrees, and the site has no origin; "
            + "add origin: {latitude: …, longitude: …} to it, or choose another format.";

    private static final String START = "{\"type\":\"FeatureCollection\",\"features\":[";

    /** A third coordinate would be a height over the ellipsoid, so the depth is only a property. */
    private static final String FEATURE = "%s{\"type\":\"Feature\",\"geometry\":%s,\"properties\":%s}";

    private final PrintWriter out;
    private boolean started;
    private boolean finished;

    public GeoJson(PrintWriter out) {
        this.out = out;
    }

    /** The comma comes first, so that each line is whole as soon as its position is known. */
    public synchronized void print(Position position) {
        Require.that(position.getLatitude() != null && position.getLongitude() != null, NEEDS_ORIGIN);
        if (finished) {
            return;
        }
        if (!started) {
            out.println(START);
        }
        Map<String, @Nullable Object> fields = RecordJson.fields(position);
        Map<String, Object> point = new LinkedHashMap<>();
        point.put("type", "Point");
        point.put("coordinates", Arrays.asList(fields.get("longitude"), fields.get("latitude")));
        out.println(FEATURE.formatted(started ? "," : " ", RecordJson.write(point), RecordJson.write(fields)));
        started = true;
    }

    /** Closes the collection, once. Later positions are dropped. */
    public synchronized void finish() {
        if (!finished) {
            out.println((started ? "" : START) + "]}");
            finished = true;
        }
    }
}
