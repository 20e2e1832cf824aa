package org.otolith.engine.site;

import java.io.Serializable;
import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;
import org.otolith.modem.check.Require;

/**
 * A latitude and longitude in WGS 84. As a site's origin, it is the centre of an azimuthal equidistant projection: a
 * place's distance and bearing from the origin are the same in metres as on the ellipsoid.
 */
public record Degrees(double latitude, double longitude) implements Serializable {
    public Degrees {
        Require.inRange("latitude", latitude, -90, 90);
        Require.inRange("longitude", longitude, -180, 180);
    }

    /** The degrees of a place whose origin this is. */
    public Degrees degreesOf(Place place) {
        GeodesicData line = Geodesic.WGS84.Direct(
                latitude,
                longitude,
                Math.toDegrees(Math.atan2(place.eastM(), place.northM())),
                Math.hypot(place.eastM(), place.northM()));
        return new Degrees(line.lat2, line.lon2);
    }

    /** The inverse of {@link #degreesOf}. */
    public Place placeOf(Degrees point, double depthM) {
        GeodesicData line = Geodesic.WGS84.Inverse(latitude, longitude, point.latitude, point.longitude);
        double bearing = Math.toRadians(line.azi1);
        return new Place(line.s12 * Math.sin(bearing), line.s12 * Math.cos(bearing), depthM);
    }
}
