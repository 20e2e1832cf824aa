package org.otolith.cli.text;

import org.otolith.cli.geojson.GeoJson;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;

/** How records are printed. */
public enum OutputFormat {
    /** Columns for people. */
    TABLE,

    /** One JSON object a line, for programs. */
    JSONL,

    /** The same fields for a spreadsheet. */
    CSV,

    /** Positions for a map, as one FeatureCollection (RFC 7946). */
    GEOJSON,

    /** A label track. */
    AUDACITY,

    /** A selection table. */
    RAVEN;

    public boolean isLabels() {
        return this == AUDACITY || this == RAVEN;
    }

    public void checkCanBeWide() {
        Require.that(this == CSV, "--wide adds columns to CSV; give --format csv.");
    }

    /** Refuses a format that only positions have. */
    public void checkForOtherRecords() {
        Require.that(this != GEOJSON, "Only positions can be printed as GeoJSON; choose table, jsonl or csv.");
    }

    /** Refuses a format that this site's positions cannot have. */
    public void checkForPositions(Site site) {
        Require.that(!isLabels(), "Positions are no labels; choose table, jsonl, csv or geojson.");
        Require.that(this != GEOJSON || site.origin() != null, GeoJson.NEEDS_ORIGIN);
    }
}
