package org.otolith.engine.position;

import java.util.Locale;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;

/**
 * Something wrong with one hydrophone or beacon, that a user can mend.
 *
 * @param sentence names it, and says what to do
 */
public record SiteFault(Kind kind, String name, String sentence) {
    /** What is wrong. */
    public enum Kind {
        MOVED,
        DISAGREEING,
        SILENT_BEACON,
        NOT_IN_SITE
    }

    /** The same for each report of one fault. */
    static String key(Kind kind, String name) {
        return kind + " " + name;
    }

    static SiteFault moved(Station station, Place fitted) {
        return new SiteFault(
                Kind.MOVED,
                station.name(),
                String.format(
                        Locale.ROOT,
                        "%s seems to have moved, or its survey is wrong: it fits %.1f m away, at east-m %.1f and "
                                + "north-m %.1f. Positions use that place. Survey it again.",
                        station.name(),
                        fitted.horizontalDistanceM(station.place()),
                        fitted.eastM(),
                        fitted.northM()));
    }

    static SiteFault disagreeing(Station hydrophone) {
        return new SiteFault(
                Kind.DISAGREEING,
                hydrophone.name(),
                ("%s disagrees with the other hydrophones in most messages, so it counts for little. "
                                + "It may have moved. Check its place, its name and its clock.")
                        .formatted(hydrophone.name()));
    }

    static SiteFault silent(Station beacon, boolean everHeard) {
        return new SiteFault(
                Kind.SILENT_BEACON,
                beacon.name(),
                "The beacon %s is silent: %s. Check its battery, and that two hydrophones or more can hear it."
                        .formatted(beacon.name(), everHeard ? "it is no longer heard" : "it has not been heard"));
    }

    static SiteFault notInSite(String hydrophone) {
        return new SiteFault(
                Kind.NOT_IN_SITE,
                hydrophone,
                "%s is not among the site's hydrophones, so positions do not use it; add it with its place."
                        .formatted(hydrophone));
    }
}
